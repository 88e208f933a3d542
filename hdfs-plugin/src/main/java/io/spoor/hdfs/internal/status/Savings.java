package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.ipc.Notes;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * Adds up what the DataNodes have saved in the latest recovery. A few of them keep the list, so
 * that a death takes nothing off it.
 */
final class Savings {
  private static final int KEEPERS = 16;

  private Savings() {}

  static long of(ClusterClient cluster, Map<DatanodeInfo, RecoveryReport> reports) {
    long now = cluster.ticker().now().toEpochMilli();
    List<Notes.Part> parts = new ArrayList<>();
    reports.values().stream()
        .filter(report -> !report.id().isEmpty())
        .forEach(
            report ->
                parts.add(
                    new Notes.Part(
                        report.id(),
                        report.savedBytes(),
                        now - report.ageMillis(),
                        now - report.idleMillis())));
    // Ids are random, so these are spread over the racks.
    List<DatanodeInfo> keepers =
        reports.keySet().stream()
            .sorted(Comparator.comparing(DatanodeInfo::getDatanodeUuid))
            .limit(KEEPERS)
            .toList();
    String service = cluster.id();
    cluster
        .askEach(keepers, (client, node) -> client.notes(node, new Notes(service, null, null)))
        .forEach(answer -> answer.value().map(Notes::parts).ifPresent(parts::addAll));
    List<Notes.Part> latest = latest(parts);
    cluster.askEach(
        keepers, (client, node) -> client.notes(node, new Notes(service, latest, null)));
    return latest.stream().mapToLong(Notes.Part::savedBytes).sum();
  }

  /** Returns the newest word on each part that no long pause separates from the last. */
  static List<Notes.Part> latest(List<Notes.Part> parts) {
    Map<String, Notes.Part> newest = new TreeMap<>();
    for (Notes.Part part : parts) {
      newest.merge(
          part.id(),
          part,
          (a, b) ->
              new Notes.Part(
                  a.id(),
                  Math.max(a.savedBytes(), b.savedBytes()),
                  Math.min(a.fromMillis(), b.fromMillis()),
                  Math.max(a.toMillis(), b.toMillis())));
    }
    List<Notes.Part> chain = new ArrayList<>();
    long from = Long.MAX_VALUE;
    for (Notes.Part part :
        newest.values().stream()
            .sorted(Comparator.comparingLong(Notes.Part::toMillis).reversed())
            .toList()) {
      if (chain.isEmpty() || from - part.toMillis() <= RecoveryReport.PAUSE_MILLIS) {
        chain.add(part);
        from = Math.min(from, part.fromMillis());
      }
    }
    return chain;
  }
}
