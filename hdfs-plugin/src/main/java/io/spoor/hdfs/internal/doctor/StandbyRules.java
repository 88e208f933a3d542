package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.NameNodes;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import java.net.InetSocketAddress;
import java.util.ArrayList;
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
  static List<Doctor.Finding> findings(DistributedFileSystem fs, NameNodeSettings active) {
    List<Doctor.Finding> findings = new ArrayList<>();
    Map<String, InetSocketAddress> all =
        new TreeMap<>(NameNodes.all(fs.getConf(), fs.getUri().getHost()));
    if (all.size() < 2 || !active.live()) {
      return findings;
    }
    all.forEach(
        (id, address) -> {
          String where = "NameNode " + id;
          Optional<NameNodeSettings> own = NameNodeSettings.read(fs.getConf(), address);
          if (own.isEmpty()) {
            findings.add(
                new Doctor.Finding(
                    false,
                    where,
                    "its web port does not answer, so its settings are not known",
                    "start it, or check dfs.namenode.http-address for it on this host"));
            return;
          }
          for (String key : KEYS) {
            String wanted = active.conf().getTrimmed(key, "");
            String value = own.get().conf().getTrimmed(key, "");
            if (!wanted.equals(value)) {
              findings.add(
                  new Doctor.Finding(
                      true,
                      where,
                      "%s is '%s', and '%s' on the active one, so a failover would change it"
                          .formatted(key, value, wanted),
                      "give all NameNodes the same hdfs-site.xml, and restart or reconfigure this one"));
            }
          }
        });
    return findings;
  }
}
