package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.aftercare.Suspects;
import io.spoor.hdfs.internal.bridge.BadBlockReporter;
import io.spoor.hdfs.internal.bridge.GroupDirectory;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.courtesy.Courtesy;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.wire.PortLookup;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import io.spoor.internal.policy.auto.Holdup;
import io.spoor.internal.policy.auto.LoadEstimator;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One DataNode's means of rebuilding, shared by its tasks.
 *
 * @param settings gives the settings in force, which can change between tasks
 * @param written tells when a copy was written, if its DataNode does
 */
public record RebuildContext(
    DataNode node,
    Supplier<Settings> settings,
    Metrics metrics,
    Health health,
    BadBlockReporter reporter,
    RepairPolicy policy,
    Connector connector,
    PortLookup ports,
    IdleLinks idle,
    LinkMeter link,
    Courtesy courtesy,
    LoadEstimator estimator,
    Consumer<Holdup> holdups,
    Suspects suspects,
    HolderSearch search,
    TransferPort transfers,
    GroupDirectory directory,
    Function<Source, Optional<Long>> written) {
  static final Logger LOG = LoggerFactory.getLogger(RebuildContext.class);

  /** Loads the catalogue and the planner, which would otherwise delay the first task. */
  public static void warmUp() {
    EcPolicy sample = EcPolicy.parse("RS-6-3");
    Task task =
        new Task(sample, 40 << 20, List.of(0), IntStream.range(1, 9).boxed().toList(), Racks.NONE);
    Loads loads =
        new Loads(
            Map.of(1, new Load(9, 1)),
            Map.of(),
            Map.of(Step.REBUILDER, new Load(0, 1)),
            Load.NONE,
            0);
    Goal goal = Goal.of(Objective.AUTO);
    for (Leg leg :
        TaskPlan.of(new RepairPolicy(), task, 0, task.end(), goal, loads).orElseThrow().legs()) {
      leg.choice()
          .route()
          .steps(Step.REBUILDER)
          .forEach(step -> Kernel.best().compile(step.transform()));
    }
    LOG.info("Spoor has warmed up, with kernel {}", Kernel.best().name());
  }

  /** Plans an order and opens its helpers, or returns nothing to leave it to stock, untouched. */
  public Optional<Repair> start(Order order) {
    Courtesy.Turn turn = null;
    try {
      Optional<EcPolicy> code = Policies.of(order.policy());
      if (!settings.get().enabled() || code.isEmpty()) {
        metrics.count(code.isEmpty() ? Metric.STOCK_OTHER_CODEC : Metric.STOCK_DISABLED);
        if (settings.get().enabled()) {
          countUnverified(order);
        }
        return Optional.empty();
      }
      turn = courtesy.await(order);
      return Optional.of(Rebuild.start(this, order, code.get(), turn));
    } catch (IOException | RuntimeException | Error e) {
      if (turn != null) {
        turn.close();
      }
      metrics.count(Metric.STOCK_ERROR);
      health.fault("leaves " + order.group() + " to stock", e);
      finished(order, false);
      return Optional.empty();
    }
  }

  /** Counts a task. A group that nothing has checked is kept in mind for the next scrub. */
  void finished(Order order, boolean verified) {
    if (verified) {
      metrics.count(Metric.TASKS_VERIFIED);
    } else if (order.origin() == Order.Origin.NAME_NODE) {
      countUnverified(order);
      suspects.add(order.group(), Suspect.Kind.UNCHECKED);
    }
  }

  private void countUnverified(Order order) {
    if (order.origin() == Order.Origin.NAME_NODE) {
      metrics.count(Metric.TASKS_UNVERIFIED);
      metrics.add(Metric.TASKS_WITHOUT_SPARE, order.hasSpare() ? 0 : 1);
    }
  }
}
