package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.NameNodes;
import io.spoor.hdfs.internal.walk.Area;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** Hadoop's generic options, and the cluster that they name. */
public final class HadoopOptions implements AutoCloseable {
  private static final String HDFS_CLASS = "fs.hdfs.impl";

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

  private final Map<String, FileSystem> connected = new HashMap<>();
  private final Map<FileSystem, ClusterClient> clusters = new HashMap<>();
  private final Set<String> faced = new HashSet<>();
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

  /** Returns the mount table that a path as the user has typed it goes through, if there is one. */
  Optional<Mounts> mounts(Path path) throws IOException {
    Configuration conf = configuration();
    URI uri = uri(path);
    if (!uri.getScheme().equals("viewfs")
        && !conf.get("fs." + uri.getScheme() + ".impl", "").contains("View")) {
      return Optional.empty();
    }
    DFSUtilClient.getNameServiceIds(conf).forEach(id -> faceActive(conf, id));
    return Mounts.of(open("view " + uri.getScheme() + "://" + uri.getAuthority(), uri, conf));
  }

  private URI uri(Path path) throws IOException {
    if (path.toUri().getScheme() != null
        && (path.toUri().getAuthority() != null || !isHdfs(path))) {
      return path.toUri();
    }
    SiteFiles.checkDefault(configuration());
    URI usual = FileSystem.getDefaultUri(configuration());
    return path.toUri().getScheme() == null || usual.getScheme().equals("hdfs")
        ? usual
        : path.toUri();
  }

  static boolean isHdfs(Path real) {
    return "hdfs".equals(real.toUri().getScheme());
  }

  private void faceActive(Configuration conf, @Nullable String service) {
    if (service != null && faced.add(service)) {
      NameNodes.faceActive(conf, service);
    }
  }

  private FileSystem open(String key, URI uri, Configuration conf) throws IOException {
    FileSystem fs = connected.get(key);
    if (fs == null) {
      fs = FileSystem.newInstance(uri, conf);
      connected.put(key, fs);
    }
    return fs;
  }

  /** Returns where a path leads, past any mount table. */
  public Path real(Path path) throws IOException {
    Optional<Mounts> mounts = mounts(path);
    return mounts.isPresent() ? mounts.get().real(path) : path;
  }

  /** Connects to the file system that holds a real path. It has no mount table. */
  FileSystem connect(Path real) throws IOException {
    Configuration conf = configuration();
    URI uri = uri(real);
    String key = uri.getScheme() + "://" + uri.getAuthority();
    if (uri.getScheme().equals("hdfs") && !connected.containsKey(key)) {
      faceActive(conf, uri.getHost());
      if (conf.get(HDFS_CLASS, "").contains("View")) {
        conf = new Configuration(conf);
        conf.set(HDFS_CLASS, DistributedFileSystem.class.getName());
      }
    }
    return open(key, uri, conf);
  }

  /** Connects to the name service that holds a real path. */
  public ClusterClient service(Path real) throws IOException {
    FileSystem fs = connect(real);
    if (!(fs instanceof DistributedFileSystem hdfs)) {
      throw new IOException(
          fs.getUri()
              + " is not HDFS: name a cluster with -fs hdfs://HOST:PORT, or set HADOOP_CONF_DIR");
    }
    ClusterClient cluster = clusters.get(fs);
    if (cluster == null) {
      cluster = new ClusterClient(hdfs);
      clusters.put(fs, cluster);
    }
    return cluster;
  }

  /** Connects to the default name service, or to each one that its mount table leads to. */
  public List<ClusterClient> mounted() throws IOException {
    return new WalkOptions()
        .scope(this, List.of(new Path("/"))).areas().stream().map(Area::cluster).toList();
  }

  /** Returns the roots of the name services of a federation, as this host's settings name them. */
  public List<Path> federation() throws IOException {
    Configuration conf = configuration();
    Collection<String> internal =
        conf.getTrimmedStringCollection(DFSConfigKeys.DFS_INTERNAL_NAMESERVICES_KEY);
    // A name service with several NameNodes has no one address, and goes by its id.
    String address = DFSConfigKeys.DFS_NAMENODE_RPC_ADDRESS_KEY + ".";
    return new TreeSet<>(internal.isEmpty() ? DFSUtilClient.getNameServiceIds(conf) : internal)
        .stream().map(id -> new Path("hdfs", conf.getTrimmed(address + id, id), "/")).toList();
  }

  /** Connects to each name service of a federation, unless -fs names one. */
  public List<ClusterClient> nameServices() throws IOException {
    if (!defaultFs.isEmpty() || federation().size() < 2) {
      return mounted();
    }
    List<ClusterClient> all = new ArrayList<>();
    for (Path root : federation()) {
      all.add(service(root));
    }
    return all;
  }

  @Override
  public void close() {
    clusters.values().forEach(ClusterClient::close);
    connected.values().forEach(IOUtils::closeStream);
  }
}
