package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Hadoop's generic options, and the cluster that they name. */
public final class HadoopOptions implements AutoCloseable {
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
  private final Map<String, FileSystem> connected = new HashMap<>();
  private @Nullable Configuration loaded;

  /** Returns the configuration, which is read once. */
  private Configuration configuration() throws IOException {
    if (loaded == null) {
      Configuration conf = SiteFiles.load(files);
      settings.forEach(conf::set);
      if (!defaultFs.isEmpty()) {
        FileSystem.setDefaultUri(conf, defaultFs);
      }
      if (!UserGroupInformation.isInitialized()) {
        UserGroupInformation.setConfiguration(conf);
      }
      loaded = conf;
    }
    return loaded;
  }

  /** Connects to the file system that holds a path. */
  FileSystem connect(Path path) throws IOException {
    Configuration conf = configuration();
    URI uri = path.toUri();
    if (uri.getScheme() == null) {
      SiteFiles.checkDefault(conf);
      uri = FileSystem.getDefaultUri(conf);
    }
    String key = uri.getScheme() + "://" + uri.getAuthority();
    FileSystem fs = connected.get(key);
    if (fs == null) {
      fs = FileSystem.newInstance(uri, conf);
      connected.put(key, fs);
      open.add(fs);
    }
    return fs;
  }

  /** Connects to the HDFS that holds a path. */
  public DistributedFileSystem fileSystem(Path path) throws IOException {
    FileSystem fs = connect(path);
    if (fs instanceof DistributedFileSystem hdfs) {
      return hdfs;
    }
    throw new IOException(
        fs.getUri()
            + " is not HDFS: name a cluster with -fs hdfs://HOST:PORT, or set HADOOP_CONF_DIR");
  }

  /** Connects to the cluster that holds a path. */
  public ClusterClient cluster(Path path) throws IOException {
    ClusterClient cluster = new ClusterClient(fileSystem(path));
    open.add(cluster);
    return cluster;
  }

  /** Connects to each name service of a federation, unless -fs names one. */
  public List<ClusterClient> nameServices() throws IOException {
    Configuration conf = configuration();
    Collection<String> internal =
        conf.getTrimmedStringCollection(DFSConfigKeys.DFS_INTERNAL_NAMESERVICES_KEY);
    Collection<String> ids = internal.isEmpty() ? DFSUtilClient.getNameServiceIds(conf) : internal;
    if (!defaultFs.isEmpty() || ids.size() < 2) {
      return List.of(cluster());
    }
    List<ClusterClient> clusters = new ArrayList<>();
    for (String id : new TreeSet<>(ids)) {
      // A name service with several NameNodes has no one address, and goes by its id.
      String authority = conf.getTrimmed(DFSConfigKeys.DFS_NAMENODE_RPC_ADDRESS_KEY + "." + id, id);
      clusters.add(cluster(new Path("hdfs", authority, "/")));
    }
    return clusters;
  }

  public ClusterClient cluster() throws IOException {
    return cluster(new Path("/"));
  }

  @Override
  public void close() {
    for (AutoCloseable resource : open) {
      try {
        resource.close();
      } catch (Exception e) {
        LoggerFactory.getLogger(HadoopOptions.class).debug("Cannot close {}", resource, e);
      }
    }
  }
}
