package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * How a task is repaired from some offset on. The blocks of a short group end at different offsets,
 * and past each end repair needs one helper fewer, so a task has up to three legs.
 *
 * @param stockBytes what stock HDFS would move for the same range, overheads included
 */
public record TaskPlan(List<Leg> legs, long stockBytes) {
  /** A question with its token, and the answer, each in a packet. */
  private static final int ASKING_BYTES = 450;

  /**
   * Plans a task, or returns nothing if stock HDFS does as well or too few sources are left. Stock
   * verifies nothing, so a small task may cost a few connections more than stock, for its check.
   */
  public static Optional<TaskPlan> of(RepairPolicy policy, Task task, long from, Goal goal) {
    long stock = task.stockNetworkBytes(from);
    return variants(policy, task, from, goal, Loads.NONE)
        .map(legs -> new TaskPlan(legs, stock))
        .filter(
            plan ->
                (plan.networkBytes() <= stock && plan.gains(task, from))
                    || (goal.verify() && plan.isDirectWithSpares()))
        .findFirst();
  }

  private boolean isDirectWithSpares() {
    return !legs.isEmpty()
        && legs.stream()
            .map(Leg::choice)
            .allMatch(choice -> choice.hasSpare() && !choice.route().isRelayed());
  }

  /**
   * Plans a range of a task by the loads. Returns nothing if that, with asking every source for its
   * load, would move more than stock does for the range.
   */
  public static Optional<TaskPlan> of(
      RepairPolicy policy, Task task, long from, long to, Goal goal, Loads loads) {
    long stock = task.stockNetworkBytes(from) - task.stockNetworkBytes(to);
    return variants(policy, task, from, goal, loads)
        .map(
            legs ->
                legs.stream()
                    .filter(leg -> leg.from() < to)
                    .map(leg -> new Leg(leg.from(), Math.min(to, leg.to()), leg.choice()))
                    .toList())
        .map(legs -> new TaskPlan(legs, stock))
        .filter(plan -> plan.networkBytes() + plan.askingBytes(task) <= stock)
        .findFirst();
  }

  /**
   * Relays open more connections, which a small block does not earn back. So they may be left out.
   */
  private static Stream<List<Leg>> variants(
      RepairPolicy policy, Task task, long from, Goal goal, Loads loads) {
    return Stream.of(goal, goal.direct())
        .distinct()
        .flatMap(variant -> legs(policy, task, from, variant, loads).stream());
  }

  /** The first leg's helpers are asked over the connections that it then uses. */
  private long askingBytes(Task task) {
    int used = legs.isEmpty() ? 0 : legs.get(0).choice().route().helpers().size();
    return (long) ASKING_BYTES * task.sources().size()
        + (long) Leg.CONNECTION_BYTES * (task.sources().size() - used);
  }

  /** Returns the cheapest legs. One may run past the end of a block, to spare new connections. */
  private static Optional<List<Leg>> legs(
      RepairPolicy policy, Task task, long from, Goal goal, Loads loads) {
    if (from >= task.end()) {
      return Optional.of(List.of());
    }
    Optional<RepairCase> repair = task.at(from);
    if (repair.isEmpty()) {
      return Optional.empty();
    }
    long[] ends =
        IntStream.range(0, task.policy().data())
            .mapToLong(task::length)
            .filter(end -> end > from && end <= task.end())
            .distinct()
            .toArray();
    boolean brief = task.end() - from < (long) repair.get().helpers().size() * Leg.CHUNK;
    boolean mayDeal =
        goal.objective() == Objective.TIME
            || (goal.objective() == Objective.AUTO && task.racks().away(task.sources()).isEmpty());
    Choice choice =
        policy.choose(repair.get(), brief && mayDeal ? goal.direct() : goal, task.racks(), loads);

    return Arrays.stream(ends)
        .boxed()
        .flatMap(
            end ->
                legs(policy, task, end, goal, loads).stream()
                    .map(
                        rest ->
                            Stream.concat(Stream.of(new Leg(from, end, choice)), rest.stream())
                                .toList()))
        .min(Comparator.comparingLong(TaskPlan::total));
  }

  /** Tells whether the plan sends fewer bits than stock, spreads the load, or checks the result. */
  private boolean gains(Task task, long from) {
    double bits =
        legs.stream().mapToDouble(leg -> leg.length() * leg.choice().route().bits()).sum();
    return bits < 8.0 * task.stockBytes(from)
        || legs.stream()
            .anyMatch(leg -> leg.choice().route().isRelayed() || leg.choice().hasSpare());
  }

  /** Returns the bytes that cross the network, overheads included. */
  public long networkBytes() {
    return total(legs);
  }

  /** Returns the bytes that the helpers read from disk. */
  public long diskBytes(Task task) {
    long bytes = 0;
    for (Leg leg : legs) {
      for (int helper : leg.choice().readers()) {
        bytes += Math.min(leg.to(), task.length(helper)) - leg.from();
      }
    }
    return bytes;
  }

  private static long total(List<Leg> legs) {
    return legs.stream().mapToLong(Leg::networkBytes).sum();
  }
}
