package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.config.HdfsSettings;
import io.spoor.hdfs.internal.text.Figures;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * A DataNode that the NameNode has not heard from lately, but does not yet call dead.
 *
 * @param secondsUntilDead when HDFS will begin to rebuild its blocks
 */
public record Unheard(String name, long silentSeconds, long secondsUntilDead) {
  static List<Unheard> of(Snapshot snapshot) {
    List<DatanodeInfo> live = snapshot.live();
    List<DatanodeInfo> stale =
        snapshot.cluster().stale(live).stream().filter(node -> !node.isDecommissioned()).toList();
    if (stale.isEmpty()) {
      return List.of();
    }
    Configuration conf = snapshot.settings().get().conf();
    long expiry =
        2L
                * conf.getInt(
                    DFSConfigKeys.DFS_NAMENODE_HEARTBEAT_RECHECK_INTERVAL_KEY,
                    DFSConfigKeys.DFS_NAMENODE_HEARTBEAT_RECHECK_INTERVAL_DEFAULT)
            + 10 * HdfsSettings.heartbeat(conf).toMillis();
    long newest = live.stream().mapToLong(DatanodeInfo::getLastUpdateMonotonic).max().orElse(0);
    return stale.stream()
        .map(
            node -> {
              long silent = newest - node.getLastUpdateMonotonic();
              return new Unheard(
                  node.getXferAddr(), silent / 1000, Math.max(0, expiry - silent) / 1000);
            })
        .toList();
  }

  /** Returns it in words, without the name. */
  public String describe() {
    return "it has been silent for %s, and HDFS rebuilds its blocks in %s at the earliest"
        .formatted(Figures.duration(silentSeconds), Figures.duration(secondsUntilDead));
  }
}
