package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import io.spoor.hdfs.internal.cluster.NameNodes;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import io.spoor.hdfs.internal.status.Pacing;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * What one running NameNode tells on its web port.
 *
 * @param version of Spoor's policy, if that has published its metrics; empty if they do not name it
 */
record NameNodeState(
    String name,
    String host,
    boolean active,
    Optional<NameNodeSettings> settings,
    Optional<String> version) {

  /** Returns every NameNode of a name service, the active one last. */
  static List<NameNodeState> all(DistributedFileSystem fs, NameNodeSettings ofActive) {
    Map<String, InetSocketAddress> named = NameNodes.all(fs.getConf(), fs.getUri().getHost());
    Optional<InetSocketAddress> active = active(fs);
    List<NameNodeState> all = new ArrayList<>();
    String name = "NameNode";
    for (Map.Entry<String, InetSocketAddress> each : new TreeMap<>(named).entrySet()) {
      if (active.isPresent() && (named.size() == 1 || each.getValue().equals(active.get()))) {
        name = "NameNode " + each.getKey();
      } else {
        Optional<NameNodeSettings> own = NameNodeSettings.read(fs.getConf(), each.getValue());
        all.add(read(fs, "NameNode " + each.getKey(), each.getValue(), false, own));
      }
    }
    if (active.isPresent()) {
      all.add(
          read(fs, name, active.get(), true, Optional.of(ofActive).filter(NameNodeSettings::live)));
    }
    return all;
  }

  /** In the midst of a failover there is none. */
  private static Optional<InetSocketAddress> active(DistributedFileSystem fs) {
    try {
      return Optional.of(NameNodes.active(fs));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  private static NameNodeState read(
      DistributedFileSystem fs,
      String name,
      InetSocketAddress address,
      boolean active,
      Optional<NameNodeSettings> settings) {
    String page = "/jmx?qry=Hadoop:service=NameNode,name=SpoorPacing*";
    Optional<String> version =
        settings
            .filter(NameNodeState::namesPolicy)
            .map(named -> NameNodeWeb.beans(NameNodeWeb.get(fs.getConf(), address, page)).path(0))
            .filter(bean -> bean.has("Active"))
            .map(bean -> bean.path("tag.Version").asText());
    return new NameNodeState(name, address.getHostString(), active, settings, version);
  }

  static boolean namesPolicy(NameNodeSettings settings) {
    return Pacing.POLICY.equals(
        settings.conf().getTrimmed(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY));
  }
}
