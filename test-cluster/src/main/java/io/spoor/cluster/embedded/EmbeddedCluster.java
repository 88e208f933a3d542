package io.spoor.cluster.embedded;

import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.lang3.reflect.FieldUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManagerTestUtil;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNodeAdapter;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.functional.InvocationRaisingIOE;
import org.jspecify.annotations.Nullable;

/** A MiniDFSCluster on loopback, with what the demo, the benchmarks and the tests all need. */
public final class EmbeddedCluster implements AutoCloseable {
  /** The NameNode's limits as the manual advises them. */
  public static final Map<String, String> RAISED_LIMITS =
      Map.of(
          "dfs.namenode.replication.max-streams",
          "32",
          "dfs.namenode.replication.max-streams-hard-limit",
          "64",
          "dfs.namenode.replication.work.multiplier.per.iteration",
          "10");

  private static final Duration PATIENCE = Duration.ofMinutes(3);

  /**
   * A threshold that holds the NameNode in safe mode. Left to itself, it would start rebuilding as
   * soon as k DataNodes had reported.
   */
  private static final float UNREACHABLE = 2;

  private final MiniDFSCluster mini;
  private final NodeClient client;

  /** Something that is waited for. */
  public interface Condition {
    boolean holds() throws IOException;
  }

  /** Takes over a cluster that is starting. */
  public EmbeddedCluster(MiniDFSCluster mini) throws IOException {
    this.mini = mini;
    mini.waitActive();
    client =
        new NodeClient(
            mini.getConfiguration(0),
            UserGroupInformation.getLoginUser(),
            false,
            Duration.ofSeconds(20));
  }

  /** Starts a cluster in a directory, on the data that is there, if any. */
  public static EmbeddedCluster start(Configuration conf, Path directory, int dataNodes)
      throws IOException {
    boolean fresh = !Files.exists(directory.resolve("data"));
    conf.setFloat(DFSConfigKeys.DFS_NAMENODE_SAFEMODE_THRESHOLD_PCT_KEY, fresh ? 0 : UNREACHABLE);
    MiniDFSCluster mini =
        new MiniDFSCluster.Builder(conf, directory.toFile())
            .numDataNodes(dataNodes)
            .storagesPerDatanode(1)
            .format(fresh)
            .waitSafeMode(false)
            .build();
    EmbeddedCluster cluster = new EmbeddedCluster(mini);
    var nodes = mini.getNamesystem().getBlockManager().getDatanodeManager();
    await(
        "the block reports",
        () ->
            nodes.getDatanodes().stream()
                .map(node -> node.getStorageInfos())
                .allMatch(disks -> disks.length > 0 && !disks[0].areBlockContentsStale()));
    NameNodeAdapter.leaveSafeMode(mini.getNameNode());
    return cluster;
  }

  /** Returns settings under which the NameNode orders rebuilds at once, with all their helpers. */
  public static Configuration configuration(boolean spoor) {
    Configuration conf = new HdfsConfiguration();
    conf.setLong(DFSConfigKeys.DFS_HEARTBEAT_INTERVAL_KEY, 1);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY, 1);
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY, false);
    RAISED_LIMITS.forEach(conf::set);
    conf.setLong(DFSConfigKeys.DFS_DATANODE_SCAN_PERIOD_HOURS_KEY, -1);
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_MIN_BLOCK_SIZE_KEY, 0);
    // Stock is Hadoop's own coder, though Spoor's is on the class path too.
    conf.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_java");
    if (spoor) {
      conf.set(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY, SpoorDataNodePlugin.class.getName());
    }
    return conf;
  }

  /** Waits for something, or throws after three minutes. */
  public static void await(String what, Condition condition) throws IOException {
    long start = System.nanoTime();
    while (!condition.holds()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        throw new IOException("gave up waiting for " + what);
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
    }
  }

  public MiniDFSCluster mini() {
    return mini;
  }

  /** Returns the first name service. */
  public DistributedFileSystem fs() throws IOException {
    return mini.getFileSystem(0);
  }

  /** Adds a policy if HDFS does not know it, and enables it. */
  public static ErasureCodingPolicy enable(DistributedFileSystem fs, EcPolicy policy)
      throws IOException {

    var response =
        fs.addErasureCodingPolicies(new ErasureCodingPolicy[] {Policies.toHadoop(policy)})[0];
    if (!response.isSucceed()) {
      throw new IOException("HDFS refuses the policy " + policy + ": " + response.getErrorMsg());
    }
    fs.enableErasureCodingPolicy(response.getPolicy().getName());
    return response.getPolicy();
  }

  /** Enables a policy, and makes it that of the root directory. */
  public static void usePolicy(DistributedFileSystem fs, EcPolicy policy) throws IOException {
    fs.setErasureCodingPolicy(new org.apache.hadoop.fs.Path("/"), enable(fs, policy).getName());
  }

  public static List<Group> groups(DistributedFileSystem fs, String file) throws IOException {
    var blocks = fs.getClient().getLocatedBlocks(file, 0, Long.MAX_VALUE);
    return blocks.getLocatedBlocks().stream()
        .map(block -> new Group((LocatedStripedBlock) block, blocks.getErasureCodingPolicy()))
        .toList();
  }

  /**
   * Runs something that writes a file, and waits until all its blocks are reported. The NameNode
   * orders nothing meanwhile. A file closes once k blocks of a group are reported, and Hadoop 3.3
   * takes the others for lost until they are; later versions do so for short groups.
   */
  public void write(DistributedFileSystem fs, String file, InvocationRaisingIOE writer)
      throws IOException {
    List<BlockManager> active =
        IntStream.range(0, mini.getNumNameNodes())
            .mapToObj(i -> mini.getNamesystem(i).getBlockManager())
            .filter(BlockManager::isPopulatingReplQueues)
            .toList();
    active.forEach(blocks -> blocks.setInitializedReplQueues(false));
    try {
      writer.apply();
      await("the block reports", () -> groups(fs, file).stream().allMatch(Group::isWhole));
    } finally {
      active.forEach(blocks -> blocks.setInitializedReplQueues(true));
    }
  }

  public DataNode node(DatanodeID id) {
    return mini.getDataNodes().stream()
        .filter(node -> node.getDatanodeUuid().equals(id.getDatanodeUuid()))
        .findAny()
        .orElseThrow();
  }

  /** Returns the file in which a DataNode keeps a finalized block. */
  public static Path file(DataNode node, ExtendedBlock block) throws IOException {
    return Path.of(node.getFSDataset().getBlockLocalPathInfo(block).getBlockPath());
  }

  /** Stops DataNodes, and spares each NameNode the ten minutes it would take to notice. */
  public void kill(List<DataNode> victims) throws IOException {
    List<DatanodeID> ids = victims.stream().map(DataNode::getDatanodeId).toList();
    ids.forEach(id -> mini.stopDataNode(id.getXferAddr()));
    for (int i = 0; i < mini.getNumNameNodes(); i++) {
      var blocks = mini.getNamesystem(i).getBlockManager();
      for (DatanodeID id : ids) {
        org.apache.hadoop.hdfs.DFSTestUtil.setDatanodeDead(
            blocks.getDatanodeManager().getDatanode(id));
      }
      BlockManagerTestUtil.checkHeartbeat(blocks);
    }
  }

  /** Tells whether any DataNode has a transfer or a reconstruction under way. */
  public boolean isBusy() {
    return mini.getDataNodes().stream().anyMatch(node -> node.getXmitsInProgress() != 0);
  }

  /** Returns the sum of one of Hadoop's own counters over the running DataNodes. */
  public long stockCounter(String field) {
    return mini.getDataNodes().stream().mapToLong(node -> stockCounter(node, field)).sum();
  }

  /**
   * Returns one of Hadoop's own counters. Reading the field spares a snapshot of all the others.
   */
  public static long stockCounter(DataNode node, String field) {
    try {
      return ((MutableCounterLong) FieldUtils.readField(node.getMetrics(), field, true)).value();
    } catch (IllegalAccessException | IllegalArgumentException e) {
      throw new IllegalStateException("this Hadoop has no counter " + field, e);
    }
  }

  /** Returns the sums of Spoor's metrics over the running DataNodes that have the plugin. */
  public Map<Metric, Long> metrics() throws IOException {
    Map<Metric, Long> sums = new EnumMap<>(Metric.class);
    for (DataNode node : mini.getDataNodes()) {
      if (!node.getConf().get(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY, "").isEmpty()) {
        Map<String, Long> own = client.describe(node.getDatanodeId()).metrics();
        Arrays.stream(Metric.values())
            .forEach(metric -> sums.merge(metric, own.getOrDefault(metric.label(), 0L), Long::sum));
      }
    }
    return sums;
  }

  public long spoorTasks() throws IOException {
    return finishedTasks(metrics()::get);
  }

  /** Returns the tasks that Spoor has finished, from metrics that may be missing. */
  public static long finishedTasks(Function<Metric, @Nullable Long> metrics) {
    return Objects.requireNonNullElse(metrics.apply(Metric.TASKS_DIRECT), 0L)
        + Objects.requireNonNullElse(metrics.apply(Metric.TASKS_RELAYED), 0L);
  }

  /** Changes one of Spoor's live settings on a DataNode. */
  public void set(DataNode node, String key, Object value) throws IOException {
    client.configure(node.getDatanodeId(), Map.of(Settings.PREFIX + key, value.toString()));
  }

  @Override
  public void close() {
    mini.shutdown();
  }
}
