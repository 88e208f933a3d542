package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.Block;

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
 * @param givingWay the DataNodes whose rebuilds give way to more pressing work now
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
    List<String> otherPools,
    List<String> givingWay) {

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
    for (String name : new TreeSet<>(snapshot.reported(report -> report.setting("objective")))) {
      objectives.put(name, where(snapshot, report -> report.setting("objective").equals(name)));
    }
    Map<String, Number> limits = shares(snapshot.reported(NodeReport::limits));
    String pool = cluster.id();
    return new ClusterStatus(
        cluster.fs().getUri().toString(),
        recovery(snapshot, limits),
        snapshot.scrub(),
        snapshot.answers().size(),
        List.copyOf(Answer.problems(snapshot.answers()).keySet()),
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
        ShortOfSources.of(snapshot.reported(NodeReport::orders), () -> Pacing.read(snapshot)),
        Unheard.of(snapshot),
        snapshot.reported(NodeReport::pools).stream()
            .flatMap(List::stream)
            .filter(other -> !other.equals(pool))
            .distinct()
            .sorted()
            .toList(),
        where(snapshot, NodeReport::givingWay));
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
        calm ? GroupSample.NONE : snapshot.sample().get(),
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

  public long total(Metric metric) {
    return metrics.getOrDefault(metric.label(), 0L);
  }

  /**
   * A group in which a rebuild has found a wrong block that is still there.
   *
   * @param file empty if the NameNode's web port did not tell it
   * @param advice why its DataNode has not healed it, and what to do; empty if that has not tried
   */
  public record WrongGroup(String block, String file, String advice) {
    static List<WrongGroup> of(SuspectList suspects) {
      return suspects.of(Suspect.Kind.WRONG).stream()
          .map(
              entry ->
                  new WrongGroup(
                      entry.owner().block(), entry.owner().file(), entry.suspect().advice()))
          .toList();
    }

    public String describe() {
      return "a rebuild found a wrong block in %s of %s, and readers may get its bytes"
          .formatted(block, BlockOwner.describe(block, file));
    }

    /** Returns what happens next, or what to do. */
    public String next() {
      return advice.isEmpty()
          ? "unless the setting 'heal' is off, the DataNodes replace it once its group is whole; so does 'spoor scrub --heal' on the file"
          : "the DataNodes have not replaced it: " + advice;
    }
  }

  /**
   * A group that Spoor will not rebuild, since its blocks contradict each other.
   *
   * @param file empty if the NameNode's web port did not tell it
   */
  public record GroupAtRisk(String block, String file) {
    /** What to do about one. */
    public static final String NEXT =
        "get the data out with 'spoor salvage FILE DIR' and put it back with 'spoor restore', or take the risk with 'spoor accept BLOCK'";

    /** Returns those that DataNodes name, unless they have been rebuilt or deleted since. */
    static List<GroupAtRisk> of(DistributedFileSystem fs, SuspectList suspects) throws IOException {
      List<GroupAtRisk> groups = new ArrayList<>();
      for (SuspectList.Entry entry : suspects.of(Suspect.Kind.AT_RISK)) {
        if (stillLacks(fs, entry.owner())) {
          groups.add(new GroupAtRisk(entry.owner().block(), entry.owner().file()));
        }
      }
      return groups;
    }

    /** A file that is in snapshots only cannot be found by the name that fsck gives. */
    private static boolean stillLacks(DistributedFileSystem fs, BlockOwner owner)
        throws IOException {
      return owner
          .locate(fs, false)
          .map(
              file ->
                  LocatedGroup.withId(owner.file(), file, Block.getBlockId(owner.block()))
                      .filter(group -> !group.missing().isEmpty())
                      .isPresent())
          .orElse(true);
    }

    public String describe() {
      return "DATA AT RISK in %s of %s: its blocks contradict each other, so Spoor will not rebuild it"
          .formatted(block, BlockOwner.describe(block, file));
    }
  }
}
