package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.metrics.Limit;
import io.spoor.hdfs.internal.wire.WorkReport;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Where the time of one flow went, in nanoseconds. While the rebuilder waits for a frame, a helper
 * is reading, or computing, or the frame is on its way. So the waiting that the busiest helper's
 * own work does not explain is the network's.
 *
 * @param waited how long the rebuilder waited for each helper; it reads the near ones first
 * @param work what the helpers reported, as far as they can
 * @param far the helpers in other racks
 * @param relaysTookTurns whether helpers took turns as relays, so that no wait points to one of
 *     them
 */
record FlowTimes(
    long total,
    Map<Integer, Long> waited,
    Map<Integer, WorkReport> work,
    Set<Integer> far,
    boolean relaysTookTurns) {
  /**
   * Returns these times for a rebuilder that ran, or waited for a processor, for so long. Its
   * waiting for frames cannot be more than the rest.
   */
  FlowTimes awake(long processorNanos) {
    double kept = Math.min(1, (double) (total - processorNanos) / (double) Math.max(1, waiting()));
    Map<Integer, Long> asleep = new HashMap<>(waited);
    asleep.replaceAll((helper, nanos) -> (long) (kept * (double) nanos));
    return new FlowTimes(total, asleep, work, far, relaysTookTurns);
  }

  long waiting() {
    return waited.values().stream().mapToLong(nanos -> nanos).sum();
  }

  /** Returns the waiting for some helpers, less the work of the busiest of them. */
  private long unexplained(Predicate<Integer> among) {
    List<Integer> helpers = waited.keySet().stream().filter(among).toList();
    return helpers.stream().mapToLong(h -> waited.getOrDefault(h, 0L)).sum()
        - helpers.stream().mapToLong(this::busy).max().orElse(0);
  }

  private long busy(int helper) {
    WorkReport report = work.get(helper);
    return report == null
        ? waited.getOrDefault(helper, 0L)
        : report.diskNanos() + report.computeNanos();
  }

  private long disk(int helper) {
    return work.getOrDefault(helper, new WorkReport(0, 0)).diskNanos();
  }

  /** Returns the time that the flow would have taken with disks and links of endless speed. */
  long floor() {
    return Math.max(
        total - waiting(),
        work.values().stream().mapToLong(WorkReport::computeNanos).max().orElse(0));
  }

  /** Returns what took most of the time. It does not tell one slow node from all. */
  Limit limit() {
    long network = unexplained(helper -> true);
    if (2 * network > total) {
      boolean nearOnesKeptUp = 4 * unexplained(helper -> !far.contains(helper)) < network;
      return !far.isEmpty() && !relaysTookTurns && nearOnesKeptUp ? Limit.UPLINKS : Limit.LINKS;
    }
    long disk = work.keySet().stream().mapToLong(this::disk).max().orElse(0);
    // Busy processors hold up now one party and now another, so none need have waited for most of
    // it.
    if (2 * disk <= total && 4 * floor() > total) {
      return Limit.REBUILDER;
    }
    return disk > network ? Limit.DISKS : Limit.LINKS;
  }

  /** Returns the share of its time for which the flow waited for the network. */
  double networkShare() {
    return (double) Math.max(0, unexplained(helper -> true)) / (double) Math.max(1, total);
  }

  /** Tells whether the network held the flow up for so long that its pace can be taken from it. */
  boolean showsNetwork() {
    return 2 * unexplained(helper -> true) > total;
  }

  /** Returns the helper whose disk took more than twice as long as any other's. */
  Optional<Integer> slowDisk() {
    return work.keySet().stream()
        .filter(
            h ->
                work.size() > 2
                    && work.keySet().stream()
                        .allMatch(other -> other.equals(h) || disk(h) > 2 * disk(other)))
        .findAny();
  }

  /** Returns the helper for whose frames alone the rebuilder waited, though they were ready. */
  Optional<Integer> lateSender() {
    return waited.keySet().stream()
        .filter(
            h -> !relaysTookTurns && waited.size() > 2 && limit() == Limit.LINKS && showsNetwork())
        .filter(h -> 10 * waited.getOrDefault(h, 0L) > 9 * waiting())
        .findAny();
  }
}
