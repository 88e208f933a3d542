package io.spoor.policy;

import io.spoor.planner.RepairCase;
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
  /** Copies the list. */
  public TaskPlan {
    legs = List.copyOf(legs);
  }

  /** Plans a task, or returns nothing if stock HDFS does as well or too few sources are left. */
  public static Optional<TaskPlan> of(RepairPolicy policy, Task task, long from, Goal goal) {
    long stock = task.stockNetworkBytes(from);
    // Relays open more connections, which a small block does not earn back.
    return Stream.of(goal, goal.direct())
        .distinct()
        .flatMap(variant -> legs(policy, task, from, variant).stream())
        .map(legs -> new TaskPlan(legs, stock))
        .filter(plan -> plan.networkBytes() <= stock && plan.gains(task, from))
        .findFirst();
  }

  /** Returns the cheapest legs. One may run past the end of a block, to spare new connections. */
  private static Optional<List<Leg>> legs(RepairPolicy policy, Task task, long from, Goal goal) {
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
    Choice choice =
        policy.choose(
            repair.get(),
            brief && goal.objective() == Objective.TIME ? goal.direct() : goal,
            task.racks());
    return Arrays.stream(ends)
        .boxed()
        .flatMap(
            end ->
                legs(policy, task, end, goal).stream()
                    .map(
                        rest ->
                            Stream.concat(Stream.of(new Leg(from, end, choice)), rest.stream())
                                .toList()))
        .min(Comparator.comparingLong(TaskPlan::total));
  }

  /** Tells whether the plan sends fewer bits than stock, spreads the load, or checks the result. */
  private boolean gains(Task task, long from) {
    double bits =
        legs.stream()
            .mapToDouble(leg -> (leg.to() - leg.from()) * leg.choice().route().bits())
            .sum();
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
      for (int helper : leg.choice().route().helpers()) {
        bytes += Math.min(leg.to(), task.length(helper)) - leg.from();
      }
    }
    return bytes;
  }

  private static long total(List<Leg> legs) {
    return legs.stream().mapToLong(Leg::networkBytes).sum();
  }
}
