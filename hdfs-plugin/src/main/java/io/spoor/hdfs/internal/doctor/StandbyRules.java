package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.NameNodes;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/** What would change at a failover. */
final class StandbyRules {
  private static final List<String> KEYS =
      List.of(
          DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY,
          DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY,
          DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY,
          DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION);

  private StandbyRules() {}

  /** Holds the settings of each NameNode to those of the active one. */
  static void examine(FindingList findings, DistributedFileSystem fs, NameNodeSettings active) {
    Map<String, InetSocketAddress> all =
        new TreeMap<>(NameNodes.all(fs.getConf(), fs.getUri().getHost()));
    if (all.size() > 1 && active.live()) {
      all.forEach(
          (id, address) ->
              compare(
                  findings.at("NameNode " + id),
                  NameNodeSettings.read(fs.getConf(), address),
                  active));
    }
  }

  private static void compare(
      FindingList findings, Optional<NameNodeSettings> own, NameNodeSettings active) {
    if (own.isEmpty()) {
      findings.note(
          "its web port does not answer, so its settings are not known",
          "start it, or check dfs.namenode.http-address for it on this host");
      return;
    }
    for (String key : KEYS) {
      String wanted = active.conf().getTrimmed(key, "");
      String value = own.get().conf().getTrimmed(key, "");
      if (!wanted.equals(value)) {
        findings.problem(
            "%s is '%s', and '%s' on the active one, so a failover would change it"
                .formatted(key, value, wanted),
            "give all NameNodes the same hdfs-site.xml, and restart or reconfigure this one");
      }
    }
  }
}
