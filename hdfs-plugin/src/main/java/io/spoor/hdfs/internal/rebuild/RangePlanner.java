package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.policy.Choice;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.Loads;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Collectors;

/**
 * Plans a task from some offset on. Objective {@code auto} plans a quarter of a block at a time,
 * each time by fresh loads. A range is never cut short, since what is in flight would be wasted.
 */
final class RangePlanner {
  private static final int RANGES = 4;
  private static final long SHORTEST_RANGE = 16L * Leg.CHUNK;

  /** A DataNode that has measured nothing lately does so on this share of a block. */
  private static final int PROBES = 128;

  private static final long SHORTEST_PROBE = 2L * Leg.CHUNK;

  /** On fewer bytes, asking the helpers costs more than the answers can save. */
  private static final long WORTH_ASKING = 4L * Leg.CHUNK;

  private final RebuildContext context;
  private final Order order;
  private final Helpers helpers;
  private String logged = "";
  private boolean inRanges;
  private List<Integer> reading = List.of();

  RangePlanner(RebuildContext context, Order order, Helpers helpers) {
    this.context = context;
    this.order = order;
    this.helpers = helpers;
  }

  /** Returns the next legs, or none if stock does as well. Asking leaves links open for them. */
  List<Leg> plan(Task task, long from, Goal goal, HelperLinks links) throws IOException {
    Optional<RepairCase> repair = task.at(from);
    Optional<TaskPlan> plan = Optional.empty();
    if (repair.isPresent()
        && hasChoice(repair.get(), goal)
        && (inRanges || task.end() - from >= WORTH_ASKING)) {
      plan = byLoads(task, from, goal, repair.get(), links);
      inRanges = plan.isPresent();
    }
    if (plan.isEmpty()) {
      plan = TaskPlan.of(context.policy(), task, from, goal);
    }
    plan.ifPresentOrElse(
        found -> log(task, from, found),
        () ->
            RebuildContext.LOG.info(
                "Spoor leaves {} of {} ({}) to stock from offset {}: d={}, conventional, {} bits; nothing moves fewer bytes",
                order.lost(),
                order.group(),
                task.policy(),
                from,
                task.sources().size(),
                8 * task.stockReads(from).size()));
    plan.ifPresent(found -> reading = found.legs().get(0).choice().readers());
    return plan.map(TaskPlan::legs).orElse(List.of());
  }

  private boolean hasChoice(RepairCase repair, Goal goal) {
    boolean spare = repair.helpers().size() > repair.needed();
    return switch (goal.objective()) {
      case AUTO ->
          spare
              || inRanges
              || (goal.relays() && context.estimator().isNetworkSlow(repair.needed()));
      case DISK -> spare;
      case TRAFFIC, TIME -> spare && goal.maxHelpers() < repair.helpers().size();
    };
  }

  private Optional<TaskPlan> byLoads(
      Task task, long from, Goal goal, RepairCase repair, HelperLinks links) throws IOException {
    long to = task.end();
    if (goal.objective() == Objective.AUTO) {
      long length =
          context.estimator().isInformed()
              ? Math.max(SHORTEST_RANGE, to / RANGES)
              : Math.max(SHORTEST_PROBE, to / PROBES);
      // A probe that saves no bits must be long enough to pay for its connections.
      to =
          end(
              task,
              from,
              repair.outputs() == 1 && repair.helpers().size() > repair.needed()
                  ? length
                  : Math.max(length, SHORTEST_RANGE));
    }
    Map<Integer, Source> sources = helpers.sources(repair.helpers());
    Loads loads =
        context.estimator().loads(sources, links.ask(sources.values()), reading, to - from);
    boolean auto = goal.objective() == Objective.AUTO;
    Optional<TaskPlan> plan = TaskPlan.of(context.policy(), task, from, to, goal, loads);
    // Whole blocks do not pay for a short range, and beside an earlier release the spare would read
    // its block anyway. Then auto does better to take bits from the spare too.
    if (auto && (plan.isEmpty() || shouldSaveTraffic(plan.get()))) {
      Goal byReading = new Goal(goal.objective(), goal.maxHelpers(), goal.verify(), goal.relays());
      // One more read must save at least one block's worth.
      long most = plan.isEmpty() ? Long.MAX_VALUE : plan.get().networkBytes() - (to - from);
      Optional<TaskPlan> bits =
          TaskPlan.of(context.policy(), task, from, to, byReading, loads)
              .map(found -> goal.verify() ? found.consultingAll(task) : found)
              .filter(found -> found.networkBytes() <= most);
      return bits.isPresent() ? bits : plan;
    }
    return plan;
  }

  private boolean shouldSaveTraffic(TaskPlan plan) {
    Choice first = plan.legs().get(0).choice();
    return first.byChecksums()
        && first.readers().size() == first.plan().repair().needed()
        && ThreadLocalRandom.current().nextDouble() < context.estimator().linkRelief();
  }

  /** Returns the end of a range of whole chunks, which takes a short rest of the task along. */
  private static long end(Task task, long from, long length) {
    long to = from + length / Leg.CHUNK * Leg.CHUNK;
    return task.end() - to < length / 2 ? task.end() : to;
  }

  private void log(Task task, long from, TaskPlan plan) {
    String how =
        plan.legs().stream()
            .map(leg -> leg.choice().describe())
            .collect(Collectors.joining(", then "));
    if (!how.equals(logged)) {
      logged = how;
      RebuildContext.LOG.info(
          "Spoor rebuilds {} of {} ({}) from offset {}: {}; {} bytes against stock's {}",
          order.lost(),
          order.group(),
          task.policy(),
          from,
          how,
          plan.networkBytes(),
          plan.stockBytes());
    }
  }
}
