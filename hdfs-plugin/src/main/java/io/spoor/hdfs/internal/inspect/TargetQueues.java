package io.spoor.hdfs.internal.inspect;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import io.spoor.hdfs.internal.wire.RecoveryReport;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.slf4j.LoggerFactory;

/**
 * Without pacing, most of a DataNode's orders wait at the NameNode, where only its web port shows
 * them.
 */
final class TargetQueues {
  private TargetQueues() {}

  /** Returns the reports with each DataNode's orders at the NameNode among its waiting ones. */
  static List<RecoveryReport> added(
      DistributedFileSystem fs, Map<DatanodeInfo, RecoveryReport> reports, long ordered) {
    long unseen =
        ordered - reports.values().stream().mapToLong(own -> own.running() + own.waiting()).sum();
    Map<String, Integer> scheduled =
        unseen <= 0
            ? Map.of()
            : NameNodeWeb.get(fs, "/jmx?get=Hadoop:service=NameNode,name=NameNodeInfo::LiveNodes")
                .map(page -> scheduled(new String(page, StandardCharsets.UTF_8)))
                .orElse(Map.of());
    return added(reports, scheduled, unseen);
  }

  /**
   * The NameNode's counts hold clients' writes and failed tasks too, so they only share the orders
   * out.
   */
  static List<RecoveryReport> added(
      Map<DatanodeInfo, RecoveryReport> reports, Map<String, Integer> scheduled, long unseen) {
    Map<DatanodeInfo, Integer> more = new HashMap<>();
    reports.forEach(
        (node, own) ->
            more.put(
                node,
                Math.max(
                    0,
                    scheduled.getOrDefault(node.getXferAddr(), 0)
                        - own.running()
                        - own.waiting())));
    double share =
        Math.min(
            1,
            (double) Math.max(0, unseen)
                / Math.max(1, more.values().stream().mapToInt(count -> count).sum()));
    return reports.entrySet().stream()
        .map(
            entry ->
                entry
                    .getValue()
                    .withMoreWaiting(
                        (int) Math.round(share * more.getOrDefault(entry.getKey(), 0))))
        .toList();
  }

  /** Reads the blocks on their way to each DataNode. The list is JSON within JSON. */
  static Map<String, Integer> scheduled(String page) {
    Map<String, Integer> counts = new HashMap<>();
    try {
      JsonObject bean =
          JsonParser.parseString(page)
              .getAsJsonObject()
              .getAsJsonArray("beans")
              .get(0)
              .getAsJsonObject();
      for (JsonElement node :
          JsonParser.parseString(bean.get("LiveNodes").getAsString())
              .getAsJsonObject()
              .asMap()
              .values()) {
        counts.put(
            node.getAsJsonObject().get("xferaddr").getAsString(),
            node.getAsJsonObject().get("blockScheduled").getAsInt());
      }
    } catch (RuntimeException e) {
      LoggerFactory.getLogger(TargetQueues.class)
          .info("The NameNode's list of DataNodes has another form", e);
    }
    return counts;
  }
}
