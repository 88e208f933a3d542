package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import io.spoor.internal.policy.auto.Controller;
import io.spoor.internal.policy.auto.FlowTimes;
import io.spoor.internal.policy.auto.Queues;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** Gives the controller of one task its measurements, and logs its plans. */
final class RangePlanner {
  private final RebuildContext context;
  private final Order order;
  private final Helpers helpers;
  private final Controller controller;
  private String logged = "";

  RangePlanner(RebuildContext context, Order order, Helpers helpers) {
    this.context = context;
    this.order = order;
    this.helpers = helpers;
    controller = new Controller(context.policy(), context.estimator());
  }

  /** Returns the next legs, or none if stock does as well. Asking leaves links open for them. */
  List<Leg> plan(Task task, long from, Goal goal, HelperLinks links) throws IOException {
    Map<Integer, Source> asked = helpers.sources(controller.whomToAsk(task, from, goal));
    Map<Integer, String> nodes = new HashMap<>();
    asked.forEach((index, source) -> nodes.put(index, source.node().getXferAddr()));
    Queues queues =
        new Queues(
            nodes,
            links.ask(asked.values()),
            context.link().toReceive(),
            context.link().fromOtherRacks().left());
    Optional<TaskPlan> plan = controller.plan(task, from, goal, queues);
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
    return plan.map(TaskPlan::legs).orElse(List.of());
  }

  void learn(FlowTimes flow) {
    context.holdups().accept(controller.learn(flow));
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
