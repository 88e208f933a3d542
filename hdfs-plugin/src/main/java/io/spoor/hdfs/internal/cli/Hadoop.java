package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.config.Health;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.node.SpoorNode;
import io.spoor.hdfs.internal.shards.Place;
import io.spoor.hdfs.internal.wire.Connector;
import io.spoor.hdfs.internal.wire.NodeClient;
import io.spoor.hdfs.internal.wire.NodeReport;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.security.UserGroupInformation;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Hadoop's generic options, and the cluster that they name. */
final class Hadoop implements AutoCloseable {
  /** How many DataNodes are called at once. */
  private static final int FAN_OUT = 32;

  @Option(
      names = "-conf",
      paramLabel = "FILE",
      scope = ScopeType.INHERIT,
      description = "Another Hadoop configuration file.")
  private List<File> files = new ArrayList<>();

  @Option(
      names = "-D",
      paramLabel = "KEY=VALUE",
      scope = ScopeType.INHERIT,
      description = "A Hadoop setting.")
  private Map<String, String> settings = new LinkedHashMap<>();

  @Option(
      names = "-fs",
      paramLabel = "URI",
      scope = ScopeType.INHERIT,
      description = "The NameNode or name service.")
  private String defaultFs = "";

  private final List<AutoCloseable> open = new ArrayList<>();

  /** What one DataNode answered, or why it did not. */
  record Answer(DatanodeInfo node, Optional<NodeReport> report, Optional<IOException> failure) {
    String problem() {
      return failure
          .map(
              e ->
                  NodeClient.lacksPlugin(e)
                      ? "the plugin is not running"
                      : Output.error(e).substring("spoor: ".length()))
          .orElse("");
    }
  }

  interface Question {
    NodeReport ask(NodeClient client, DatanodeInfo node) throws IOException;
  }

  /**
   * Returns a place on any file system.
   *
   * @param local whether a name without a scheme is local, whatever the default file system is
   */
  Place place(String name, boolean local) throws IOException {
    if (name.isEmpty()) {
      throw new IllegalArgumentException("a path cannot be empty");
    }
    Path path;
    if (name.matches("(?s)[a-zA-Z][a-zA-Z0-9+.-]*:/.*")) {
      path = new Path(name);
    } else {
      // Hadoop would take what comes before a colon for a scheme.
      path = local ? new Path(new File(name).toURI()) : new Path(null, null, name);
    }
    return new Place(connect(path), path);
  }

  private FileSystem connect(Path path) throws IOException {
    Configuration conf = new HdfsConfiguration();
    for (File file : files) {
      if (!file.isFile()) {
        throw new FileNotFoundException("no configuration file " + file);
      }
      conf.addResource(new Path(file.toURI()));
      try {
        conf.size();
      } catch (RuntimeException e) {
        throw new IOException(
            file
                + " is not a Hadoop configuration in well-formed XML: "
                + String.valueOf(e.getMessage()).replaceAll("\\s+", " "),
            e);
      }
    }
    settings.forEach(conf::set);
    if (!defaultFs.isEmpty()) {
      FileSystem.setDefaultUri(conf, defaultFs);
    }
    if (!UserGroupInformation.isInitialized()) {
      UserGroupInformation.setConfiguration(conf);
    }
    FileSystem fs =
        FileSystem.newInstance(
            path.toUri().getScheme() == null ? FileSystem.getDefaultUri(conf) : path.toUri(), conf);
    open.add(fs);
    return fs;
  }

  /** Connects to the HDFS that holds a path. */
  DistributedFileSystem fileSystem(Path path) throws IOException {
    FileSystem fs = connect(path);
    if (fs instanceof DistributedFileSystem hdfs) {
      return hdfs;
    }
    throw new IOException(
        fs.getUri()
            + " is not HDFS: name a cluster with -fs hdfs://HOST:PORT, or set HADOOP_CONF_DIR");
  }

  DistributedFileSystem fileSystem() throws IOException {
    return fileSystem(new Path("/"));
  }

  NodeClient client(DistributedFileSystem fs) throws IOException {
    return new NodeClient(
        fs.getConf(), UserGroupInformation.getCurrentUser(), byHostname(fs), timeout(fs));
  }

  Connector connector(DistributedFileSystem fs) {
    ExecutorService threads = SpoorNode.threads("spoor-", new Health());
    open.add(threads::shutdown);
    return new Connector(
        fs.getClient().getSaslDataTransferClient(),
        block -> fs.getClient(),
        byHostname(fs),
        timeout(fs),
        threads);
  }

  static boolean byHostname(DistributedFileSystem fs) {
    return fs.getConf().getBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME, false);
  }

  private static Duration timeout(DistributedFileSystem fs) {
    return Settings.read(fs.getConf()).timeout();
  }

  /** Puts a question to every live DataNode. */
  List<Answer> askAll(DistributedFileSystem fs, Question question) throws IOException {
    NodeClient client = client(fs);
    ExecutorService threads = Executors.newFixedThreadPool(FAN_OUT);
    open.add(threads::shutdown);
    List<CompletableFuture<Answer>> answers =
        Arrays.stream(fs.getDataNodeStats(DatanodeReportType.LIVE))
            .sorted()
            .map(node -> CompletableFuture.supplyAsync(() -> ask(client, node, question), threads))
            .toList();
    return answers.stream().map(CompletableFuture::join).toList();
  }

  private static Answer ask(NodeClient client, DatanodeInfo node, Question question) {
    try {
      return new Answer(node, Optional.of(question.ask(client, node)), Optional.empty());
    } catch (IOException e) {
      return new Answer(node, Optional.empty(), Optional.of(e));
    }
  }

  @Override
  public void close() {
    for (AutoCloseable resource : open) {
      try {
        resource.close();
      } catch (Exception e) {
        LoggerFactory.getLogger(Hadoop.class).debug("Cannot close {}", resource, e);
      }
    }
  }
}
