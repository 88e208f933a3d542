package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The state of the data, and what Spoor has done on the live DataNodes since each one started.
 *
 * @param silent the DataNodes that did not report
 * @param otherPools the block pools of other name services that these DataNodes serve
 * @param metrics the sum of each metric, by its published name
 * @param limitedBy the share of recent time for which each thing held rebuilds back, the largest
 *     first
 * @param slowNodes the helpers that were the limit, the worst first
 * @param switchedOff the DataNodes on which Spoor rebuilds nothing, by a setting or after a fault
 * @param unverified those on which {@code verify} is off
 * @param objectives the DataNodes that have each objective
 */
public record ClusterStatus(
    String nameService,
    Recovery recovery,
    ScrubSummary scrub,
    int dataNodes,
    List<String> silent,
    long savedBytes,
    Map<String, Long> metrics,
    Map<String, Number> limitedBy,
    List<String> slowNodes,
    List<GroupAtRisk> atRisk,
    List<WrongGroup> wrong,
    List<String> dead,
    List<String> switchedOff,
    List<String> unverified,
    Map<String, List<String>> objectives,
    ShortOfSources shortOfSources,
    List<Unheard> unheard,
    List<String> otherPools) {

  /** A helper is named if it has this share of the time that slow helpers cost. */
  private static final double NAMED_SHARE = 0.2;

  /** Adds up the DataNodes' reports, and asks for what they do not tell. */
  public static ClusterStatus of(Snapshot snapshot) throws IOException {
    ClusterClient cluster = snapshot.cluster();
    SuspectList suspects = SuspectList.gather(cluster, Suspect.FINDINGS);
    Map<String, Long> totals = new Metrics().snapshot();
    for (Map<String, Long> own : snapshot.reported(NodeReport::metrics)) {
      own.forEach((name, value) -> totals.merge(name, value, Long::sum));
    }
    Map<String, List<String>> objectives = new TreeMap<>();
    for (String objective : snapshot.reported(report -> report.setting("objective"))) {
      objectives.computeIfAbsent(
          objective, name -> where(snapshot, report -> report.setting("objective").equals(name)));
    }
    Map<String, Number> limits = shares(snapshot.reported(NodeReport::limits));
    String pool = cluster.id();
    return new ClusterStatus(
        cluster.fs().getUri().toString(),
        recovery(snapshot, limits),
        snapshot.scrub(),
        snapshot.answers().size(),
        snapshot.answers().stream()
            .filter(a -> a.value().isEmpty())
            .map(a -> a.node().getXferAddr())
            .toList(),
        totals.getOrDefault(Metric.STOCK_BYTES.label(), 0L)
            - totals.getOrDefault(Metric.NETWORK_BYTES.label(), 0L),
        totals,
        limits,
        shares(snapshot.reported(NodeReport::slowNodes)).entrySet().stream()
            .filter(e -> e.getValue().doubleValue() >= NAMED_SHARE)
            .map(Map.Entry::getKey)
            .toList(),
        GroupAtRisk.of(cluster.fs(), suspects),
        WrongGroup.of(suspects),
        cluster.dead(),
        where(
            snapshot,
            report -> !Values.flag(report.setting("enabled")) || !report.inactive().isEmpty()),
        where(snapshot, report -> !Values.flag(report.setting("verify"))),
        objectives,
        ShortOfSources.of(snapshot.reported(NodeReport::orders), snapshot::pacing),
        Unheard.of(snapshot),
        snapshot.reported(NodeReport::pools).stream()
            .flatMap(List::stream)
            .filter(other -> !other.equals(pool))
            .distinct()
            .sorted()
            .toList());
  }

  private static Recovery recovery(Snapshot snapshot, Map<String, Number> limits)
      throws IOException {
    String limit =
        limits.entrySet().stream()
            .filter(share -> share.getValue().doubleValue() > 0)
            .map(Map.Entry::getKey)
            .findFirst()
            .orElse("");
    // Calls to DataNodes whose links are full take seconds, so the backlog is read after them.
    Recovery.Counts counts = Recovery.Counts.read(snapshot.cluster().fs());
    boolean calm = counts.queued() == 0 && counts.pending().orElse(1L) == 0;
    return Recovery.of(
        counts,
        calm ? GroupSample.NONE : snapshot.sample(),
        snapshot.reported(NodeReport::recovery),
        limit,
        snapshot.live());
  }

  private static List<String> where(Snapshot snapshot, Predicate<NodeReport> holds) {
    return snapshot.answers().stream()
        .filter(a -> a.value().filter(holds).isPresent())
        .map(a -> a.node().getXferAddr())
        .toList();
  }

  private static Map<String, Number> shares(List<Map<String, Double>> figures) {
    Map<String, Double> sums = new TreeMap<>();
    figures.forEach(own -> own.forEach((name, value) -> sums.merge(name, value, Double::sum)));
    double total = sums.values().stream().mapToDouble(value -> value).sum();
    Map<String, Number> shares = new LinkedHashMap<>();
    sums.entrySet().stream()
        .sorted(Map.Entry.<String, Double>comparingByValue().reversed())
        .forEach(
            e -> shares.put(e.getKey(), Figures.rounded(total == 0 ? 0 : e.getValue() / total)));
    return shares;
  }

  /** Returns the sum of one metric. */
  public long total(Metric metric) {
    return metrics.getOrDefault(metric.label(), 0L);
  }
}
