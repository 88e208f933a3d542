package io.spoor.internal.policy.auto;

import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.Loads;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Steers one task. Under {@code auto} it plans a range at a time, each by fresh queues; under the
 * other objectives the queues only say which helpers to leave out. For each range, the caller
 *
 * <ol>
 *   <li>asks the helpers that {@link #whomToAsk} names for their queues;
 *   <li>runs the legs that {@link #plan} returns, none of which is ever cut short;
 *   <li>hands the times of each to {@link #learn}.
 * </ol>
 */
public final class Controller {
  /**
   * Ranges in a block. More would follow the loads more closely, but each costs a round of asking.
   */
  private static final int RANGES = 4;

  /** In bytes. A shorter range spends more time on its requests than on its data. */
  private static final long SHORTEST_RANGE = 16L * Leg.CHUNK;

  /** A DataNode that has measured nothing lately starts with one part in so many of a block. */
  private static final int PROBES = 128;

  /** In bytes. With fewer than two chunks, reading and sending would not overlap. */
  private static final long SHORTEST_PROBE = 2L * Leg.CHUNK;

  /** In bytes. On fewer, asking the helpers costs more than the answers can save. */
  private static final long WORTH_ASKING = 4L * Leg.CHUNK;

  /**
   * On an idle cluster a task takes the least traffic until disks or links have held it up for so
   * long. A shorter wait is not worth a byte, and may be a thread that woke late.
   */
  private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

  /** A DataNode has a backlog once it expects what stock takes in for so many tasks. */
  private static final int BACKLOG = 3;

  private final RepairPolicy policy;
  private final LoadEstimator estimator;
  private List<Integer> reading = List.of();
  private boolean inRanges;
  private long heldUpNanos;

  /** Starts a task on the DataNode to which the estimator belongs. */
  public Controller(RepairPolicy policy, LoadEstimator estimator) {
    this.policy = policy;
    this.estimator = estimator;
  }

  /** Returns the helpers whose queues can change the plan from an offset on: all or none. */
  public List<Integer> whomToAsk(Task task, long from, Goal goal) {
    return task.at(from)
        .filter(
            repair -> hasChoice(repair, goal) && (inRanges || task.end() - from >= WORTH_ASKING))
        .map(RepairCase::helpers)
        .orElse(List.of());
  }

  private boolean hasChoice(RepairCase repair, Goal goal) {
    boolean spare = repair.helpers().size() > repair.needed();
    return switch (goal.objective()) {
      case AUTO -> spare || inRanges || (goal.relays() && estimator.isNetworkSlow(repair.needed()));
      case DISK -> spare;
      case TRAFFIC, TIME -> spare && goal.maxHelpers() < repair.helpers().size();
    };
  }

  /** Plans the next range, or the whole rest. Returns nothing if stock does as well. */
  public Optional<TaskPlan> plan(Task task, long from, Goal goal, Queues queues) {
    Optional<TaskPlan> range =
        queues.helpers().isEmpty() ? Optional.empty() : range(task, from, goal, queues);
    inRanges = range.isPresent();
    Optional<TaskPlan> plan = inRanges ? range : TaskPlan.of(policy, task, from, goal);
    plan.ifPresent(found -> reading = found.legs().get(0).choice().readers());
    return plan;
  }

  private Optional<TaskPlan> range(Task task, long from, Goal goal, Queues queues) {
    if (goal.objective() != Objective.AUTO) {
      return TaskPlan.of(
          policy,
          task,
          from,
          task.end(),
          goal,
          estimator.loads(queues, reading, task.end() - from));
    }
    RepairCase repair = task.at(from).orElseThrow();
    boolean idle = queues.areEmpty() && heldUpNanos < PATIENCE_NANOS;
    long length = length(task.end(), repair, idle);
    // A range is of whole chunks, and takes a short rest of the task along.
    long whole = from + length / Leg.CHUNK * Leg.CHUNK;
    long to = task.end() - whole < length / 2 ? task.end() : whole;
    Loads loads = estimator.loads(queues, reading, to - from);
    Goal busy = sparesProcessors(task, repair, queues) ? goal.thrifty(repair.needed()) : goal;
    // Whole blocks cannot pay for the connections of a probe. The bits that one more helper saves
    // can.
    return Stream.of(
            idle ? goal.thrifty(Integer.MAX_VALUE) : busy, goal.thrifty(repair.needed() + 1))
        .map(each -> TaskPlan.of(policy, task, from, to, each, loads))
        .filter(Optional::isPresent)
        .findFirst()
        .flatMap(plan -> plan);
  }

  /**
   * Tells whether to read whole blocks because processors hold a backlog up. Each helper that reads
   * costs them a start and a check. On a short block, the bytes that it saves do not earn that
   * back.
   */
  private boolean sparesProcessors(Task task, RepairCase repair, Queues queues) {
    return task.end() <= RANGES * SHORTEST_RANGE
        && queues.toReceive() > task.end() * repair.needed() * BACKLOG
        && estimator.isShortOfProcessors();
  }

  private long length(long block, RepairCase repair, boolean idle) {
    if (!estimator.isInformed()) {
      boolean savesBits = repair.outputs() == 1 && repair.helpers().size() > repair.needed();
      return Math.max(savesBits ? SHORTEST_PROBE : SHORTEST_RANGE, block / PROBES);
    }
    // Patience must not run out in the middle of a long range.
    double patient = idle ? PATIENCE_NANOS / 1e9 / estimator.rebuiltByteTime() : block;
    return Math.max(SHORTEST_RANGE, Math.min(block / RANGES, (long) patient));
  }

  /** Takes in where the time of a leg went, and returns what held it back. */
  public Holdup learn(FlowTimes flow) {
    Holdup holdup = estimator.learn(flow);
    heldUpNanos += holdup.limit() == Limit.REBUILDER ? 0 : flow.total() - flow.floor();
    return holdup;
  }
}
