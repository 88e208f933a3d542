package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.OrderReport;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.jspecify.annotations.Nullable;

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
  /**
   * The NameNode's recent orders that left out a busy holder, which the rebuilder did not find.
   *
   * @param loss what that costs; empty, like the cure, if they are too few to matter
   */
  public record ShortOfSources(Number share, String loss, String cure) {}

  /** A helper is named if it has this share of the time that slow helpers cost. */
  private static final double NAMED_SHARE = 0.2;

  /** Asks every live DataNode. */
  public static ClusterStatus of(ClusterClient cluster) throws IOException {
    ScrubSummary scrub = ScrubSummary.read(cluster);
    List<Answer<NodeReport>> answers = cluster.askAll(NodeClient::describe);
    SuspectList suspects = SuspectList.gather(cluster, Suspect.FINDINGS);
    Map<String, Long> totals = new Metrics().snapshot();
    answers.stream()
        .flatMap(answer -> answer.value().stream())
        .forEach(
            report ->
                report.metrics().forEach((name, value) -> totals.merge(name, value, Long::sum)));
    Map<String, List<String>> objectives = new TreeMap<>();
    for (Answer<NodeReport> answer : answers) {
      answer
          .value()
          .ifPresent(
              report ->
                  objectives
                      .computeIfAbsent(report.setting("objective"), name -> new ArrayList<>())
                      .add(answer.node().getXferAddr()));
    }
    return new ClusterStatus(
        cluster.fs().getUri().toString(),
        recovery(cluster, answers),
        scrub,
        answers.size(),
        answers.stream().filter(a -> a.value().isEmpty()).map(a -> a.node().getXferAddr()).toList(),
        totals.getOrDefault(Metric.STOCK_BYTES.label(), 0L)
            - totals.getOrDefault(Metric.NETWORK_BYTES.label(), 0L),
        totals,
        shares(answers, NodeReport::limits),
        shares(answers, NodeReport::slowNodes).entrySet().stream()
            .filter(e -> e.getValue().doubleValue() >= NAMED_SHARE)
            .map(Map.Entry::getKey)
            .toList(),
        GroupAtRisk.of(cluster.fs(), suspects),
        WrongGroup.of(suspects),
        cluster.dead(),
        where(
            answers,
            report -> !Values.flag(report.setting("enabled")) || !report.inactive().isEmpty()),
        where(answers, report -> !Values.flag(report.setting("verify"))),
        objectives,
        shortOfSources(cluster.fs(), answers),
        Unheard.of(cluster, answers.stream().map(Answer::node).toList()),
        otherPools(cluster, answers.stream().flatMap(answer -> answer.value().stream())));
  }

  public static List<String> otherPools(ClusterClient cluster, Stream<NodeReport> reports) {
    String own = cluster.id();
    return reports
        .flatMap(report -> Optional.ofNullable(report.pools()).stream())
        .flatMap(List::stream)
        .filter(pool -> !pool.equals(own))
        .distinct()
        .sorted()
        .toList();
  }

  private static Recovery recovery(ClusterClient cluster, List<Answer<NodeReport>> answers)
      throws IOException {
    Map<DatanodeInfo, RecoveryReport> reports = new HashMap<>();
    answers.forEach(
        answer ->
            answer
                .value()
                .map(NodeReport::recovery)
                .ifPresent(report -> reports.put(answer.node(), report)));
    String limit =
        shares(answers, NodeReport::limits).entrySet().stream()
            .filter(share -> share.getValue().doubleValue() > 0)
            .map(Map.Entry::getKey)
            .findFirst()
            .orElse("");
    List<DatanodeInfo> live = answers.stream().map(Answer::node).toList();
    // Calls to DataNodes whose links are full take seconds, so the backlog is read after them.
    long saved = Savings.of(cluster, reports);
    Recovery.Counts counts = Recovery.Counts.read(cluster.fs());
    boolean calm = counts.queued() == 0 && counts.pending().orElse(1) == 0;
    return Recovery.of(
        counts,
        calm ? GroupSample.NONE : GroupSample.take(cluster, live),
        List.copyOf(reports.values()),
        limit,
        live,
        saved);
  }

  private static ShortOfSources shortOfSources(
      DistributedFileSystem fs, List<Answer<NodeReport>> answers) throws IOException {
    List<OrderReport> reports =
        ShortOrders.reported(answers.stream().flatMap(answer -> answer.value().stream()));
    ShortOrders orders = ShortOrders.of(reports);
    if (!orders.matter()) {
      return new ShortOfSources(Figures.rounded(orders.share()), "", "");
    }
    Pacing.Fleet fleet = Pacing.Fleet.of(fs, answers.stream().map(Answer::node).toList(), reports);
    return new ShortOfSources(
        Figures.rounded(orders.share()),
        orders.describe(),
        Pacing.read(fs, NameNodeSettings.read(fs), fleet).cure());
  }

  private static List<String> where(List<Answer<NodeReport>> answers, Predicate<NodeReport> holds) {
    return answers.stream()
        .filter(a -> a.value().filter(holds).isPresent())
        .map(a -> a.node().getXferAddr())
        .toList();
  }

  private static Map<String, Number> shares(
      List<Answer<NodeReport>> answers,
      Function<NodeReport, @Nullable Map<String, Double>> figures) {
    Map<String, Double> sums = new TreeMap<>();
    answers.forEach(
        answer ->
            answer
                .value()
                .map(figures)
                .ifPresent(
                    own -> own.forEach((name, value) -> sums.merge(name, value, Double::sum))));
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
