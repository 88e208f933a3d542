package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Threads;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.server.namenode.SafeModeException;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;

/** One name service, and the plugins on its DataNodes. */
public final class ClusterClient implements AutoCloseable {
  /** How many DataNodes are called at once. */
  private static final int FAN_OUT = 32;

  private final DistributedFileSystem fs;
  private final NodeClient nodes;
  private final Duration timeout;
  private final Ticker ticker = Ticker.SYSTEM;
  private final ExecutorService threads = Threads.pool("spoor-", new Health());
  private @Nullable NodeBlocks blocks;
  private @Nullable String id;
  private volatile Optional<WebNodes> web = Optional.empty();

  /** What one DataNode answered, or why it did not. */
  public record Answer<T>(DatanodeInfo node, Optional<T> value, Optional<IOException> failure) {
    /** Returns why each DataNode that failed did so, by its address. */
    public static <T> Map<String, String> problems(Collection<Answer<T>> answers) {
      Map<String, String> problems = new LinkedHashMap<>();
      answers.stream()
          .filter(answer -> answer.value.isEmpty())
          .forEach(answer -> problems.put(answer.node.getXferAddr(), answer.problem()));
      return problems;
    }

    public String problem() {
      return failure
          .map(
              e ->
                  NodeClient.lacksPlugin(e)
                      ? "the plugin is not running"
                      : NodeClient.isOtherRelease(e)
                          ? "it runs another release of Spoor"
                          : Failures.describe(e))
          .orElse("");
    }
  }

  /** A call to one DataNode. */
  public interface Question<T> {
    T ask(NodeClient client, DatanodeInfo node) throws IOException;
  }

  /** Calls as the current user. The file system stays the caller's to close. */
  public ClusterClient(DistributedFileSystem fs) throws IOException {
    this.fs = fs;
    timeout = Settings.read(fs.getConf()).timeout();
    nodes =
        new NodeClient(fs.getConf(), UserGroupInformation.getCurrentUser(), byHostname(), timeout);
  }

  public DistributedFileSystem fs() {
    return fs;
  }

  public NodeClient nodes() {
    return nodes;
  }

  public Ticker ticker() {
    return ticker;
  }

  public boolean byHostname() {
    return fs.getConf().getBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME, false);
  }

  /** Returns the DataNodes' heartbeat, by this host's configuration. */
  public Duration heartbeat() {
    return HdfsSettings.heartbeat(fs.getConf());
  }

  /**
   * Returns those of the live DataNodes that have been silent for long, compared with the others.
   */
  public List<DatanodeInfo> stale(List<DatanodeInfo> live) {
    long interval = HdfsSettings.staleMillis(fs.getConf());
    long newest = live.stream().mapToLong(DatanodeInfo::getLastUpdateMonotonic).max().orElse(0);
    return live.stream()
        .filter(node -> newest - node.getLastUpdateMonotonic() >= interval)
        .toList();
  }

  /** Returns a name for the name service that is the same from every host, or else its URI. */
  public synchronized String id() {
    try {
      id = id == null ? blocks().pool() : id;
    } catch (IOException e) {
      id = WebNodes.attribute(fs, "BlockPoolId").orElse(null);
    }
    return id == null ? fs.getUri().toString() : id;
  }

  /** Returns the lists of each DataNode's blocks. Superuser only. */
  public synchronized NodeBlocks blocks() throws IOException {
    if (blocks == null) {
      blocks = NodeBlocks.connect(fs);
    }
    return blocks;
  }

  /** Throws unless the NameNode is active, and out of safe mode. It returns true. */
  public boolean requireWritable() throws IOException {
    if (fs.getClient().setSafeMode(SafeModeAction.SAFEMODE_GET, true)) {
      throw new SafeModeException("the NameNode is in safe mode");
    }
    return true;
  }

  /** Tells whether a call failed because it is the superuser's alone. */
  public static boolean isDenied(IOException e) {
    return e instanceof AccessControlException || NodeClient.isDenied(e);
  }

  public Connector connector() {
    return new Connector(
        fs.getClient().getSaslDataTransferClient(),
        block -> fs.getClient(),
        byHostname(),
        timeout,
        threads,
        ticker);
  }

  /** Tells whether the NameNode takes this user for its superuser. */
  public boolean isSuperuser() throws IOException {
    try {
      fs.getClient().getDatanodeStorageReport(DatanodeReportType.DECOMMISSIONING);
      return true;
    } catch (RemoteException | AccessControlException e) {
      if (isDenied(e)) {
        return false;
      }
      throw e;
    }
  }

  public void requireSuperuser(String command) throws IOException {
    if (!isSuperuser()) {
      throw new IOException(
          "'"
              + command
              + "' is for the HDFS superuser, and this is "
              + UserGroupInformation.getCurrentUser().getShortUserName());
    }
  }

  /** Lets any user list the DataNodes from now on, as far as the web ports show them. */
  public void allowWatching() {
    web = Optional.of(new WebNodes(fs, byHostname()));
  }

  private List<DatanodeInfo> dataNodes(DatanodeReportType type) throws IOException {
    try {
      return Arrays.stream(fs.getDataNodeStats(type)).sorted().toList();
    } catch (RemoteException | AccessControlException e) {
      if (isDenied(e) && web.isPresent()) {
        return web.get().list(type == DatanodeReportType.LIVE);
      }
      if (isDenied(e)) {
        throw new IOException(
            "the NameNode lists its DataNodes only for the HDFS superuser, and this is "
                + UserGroupInformation.getCurrentUser().getShortUserName()
                + ": run the command as the superuser",
            e);
      }
      throw e;
    }
  }

  /**
   * Returns the DataNodes that are dead, but for those that an operator has taken out of service.
   */
  public List<String> dead() throws IOException {
    return dataNodes(DatanodeReportType.DEAD).stream()
        .filter(node -> !node.isDecommissioned() && !node.isInMaintenance())
        .map(DatanodeInfo::getXferAddr)
        .toList();
  }

  /** Puts a question to every live DataNode. */
  public <T> List<Answer<T>> askAll(Question<T> question) throws IOException {
    return askEach(dataNodes(DatanodeReportType.LIVE), question);
  }

  /** Puts a question to some DataNodes, side by side. */
  public <T> List<Answer<T>> askEach(List<DatanodeInfo> some, Question<T> question) {
    return sideBySide(some, node -> ask(node, question));
  }

  static <N, T> List<T> sideBySide(List<N> nodes, Function<N, T> call) {
    ExecutorService few = Executors.newFixedThreadPool(FAN_OUT);
    List<CompletableFuture<T>> answers =
        nodes.stream()
            .map(node -> CompletableFuture.supplyAsync(() -> call.apply(node), few))
            .toList();
    few.shutdown();
    return answers.stream().map(CompletableFuture::join).toList();
  }

  private <T> Answer<T> ask(DatanodeInfo node, Question<T> question) {
    try {
      return new Answer<>(node, Optional.of(question.ask(nodes, node)), Optional.empty());
    } catch (IOException e) {
      return new Answer<>(node, Optional.empty(), Optional.of(e));
    }
  }

  @Override
  public synchronized void close() {
    threads.shutdown();
    if (blocks != null) {
      blocks.close();
    }
  }
}
