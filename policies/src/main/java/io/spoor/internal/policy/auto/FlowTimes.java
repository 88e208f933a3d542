package io.spoor.internal.policy.auto;

import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Leg;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;

/**
 * Where the time of one flow went, in nanoseconds. While the rebuilder waits for a frame, a helper
 * is reading, or computing, or the frame is on its way. So the waiting that the busiest helper's
 * own work does not explain is the network's.
 *
 * @param processor the time for which the rebuilder ran, or waited for a processor
 * @param helpers by block index; the rebuilder reads the near ones first
 * @param received the bytes that this DataNode took in meanwhile, for any flow
 * @param crossed the part of those which came to its rebuilds from other racks
 * @param inStep whether the helpers had little credit, so that each often waited while another
 *     worked
 */
public record FlowTimes(
    Leg leg,
    long total,
    long processor,
    Map<Integer, Helper> helpers,
    long received,
    long crossed,
    boolean inStep) {

  /**
   * The share of the work of helpers in step that does not overlap, as measured on the scale model.
   */
  private static final double APART = 0.6;

  /**
   * One helper's part.
   *
   * @param node its DataNode's address
   * @param far whether it is in another rack
   * @param waited how long the rebuilder waited for its frames
   */
  public record Helper(String node, boolean far, long waited, WorkReport work) {}

  /** Tells whether helpers took turns as relays, so that no wait points to one of them. */
  boolean hadTurns() {
    return leg.choice().route().steps(Step.REBUILDER).size() > 1;
  }

  private LongStream each(Predicate<Helper> among, ToLongFunction<Helper> time) {
    return helpers.values().stream().filter(among).mapToLong(time);
  }

  /** Returns the waiting for some helpers. Time spent waiting for a processor does not count. */
  long waiting(Predicate<Helper> among) {
    double kept =
        Math.min(
            1,
            (double) (total - processor)
                / (double) Math.max(1, each(any -> true, Helper::waited).sum()));
    return (long) (kept * (double) each(among, Helper::waited).sum());
  }

  /** Returns the waiting for some helpers that their own work does not explain. */
  private long unexplained(Predicate<Helper> among) {
    LongStream work = each(among, helper -> helper.work.diskNanos() + helper.work.computeNanos());
    return waiting(among) - (inStep ? (long) (APART * (double) work.sum()) : work.max().orElse(0));
  }

  /** Returns the time that the flow would have taken with disks and links of endless speed. */
  long floor() {
    return Math.max(total - waiting(any -> true), longestComputing());
  }

  private long longestComputing() {
    return each(any -> true, helper -> helper.work.computeNanos()).max().orElse(0);
  }

  /**
   * Returns the share of its time in which the rebuilder or its busiest helper had or lacked a
   * processor.
   */
  double processorShare() {
    return Math.min(1, (double) (processor + longestComputing()) / (double) Math.max(1, total));
  }

  /** Returns the share of its time for which the flow waited for the network. */
  double networkShare() {
    return (double) Math.max(0, unexplained(any -> true)) / (double) Math.max(1, total);
  }

  /**
   * Tells whether the network took most of the time, so that its speed can be taken from the flow.
   */
  boolean showsNetwork() {
    return networkShare() > 0.5 && !hadTurns();
  }

  /** Returns what took most of the time. It does not tell one slow node from all. */
  Limit limit() {
    long network = unexplained(any -> true);
    if (2 * network > total) {
      boolean nearOnesKeptUp = 4 * unexplained(helper -> !helper.far) < network;
      return showsNetwork() && nearOnesKeptUp ? Limit.UPLINKS : Limit.LINKS;
    }
    long disk = each(any -> true, helper -> helper.work.diskNanos()).max().orElse(0);
    // Busy processors hold up now one party and now another, so none need have waited for long.
    if (2 * disk <= total && 4 * floor() > total) {
      return Limit.REBUILDER;
    }
    return disk > network ? Limit.DISKS : Limit.LINKS;
  }

  /** Tells whether a helper's disk was the limit, and took over twice as long as any other's. */
  boolean hadSlowDisk(Helper helper) {
    return helpers.size() > 2
        && each(other -> !other.equals(helper), other -> other.work.diskNanos())
            .allMatch(disk -> helper.work.diskNanos() > 2 * disk)
        && limit() == Limit.DISKS;
  }

  /**
   * Tells whether nine tenths of the waiting were for one helper's frames, though they were ready.
   */
  boolean wasLate(Helper helper) {
    return helpers.size() > 2
        && 10 * waiting(helper::equals) > 9 * waiting(any -> true)
        && showsNetwork()
        && limit() == Limit.LINKS;
  }
}
