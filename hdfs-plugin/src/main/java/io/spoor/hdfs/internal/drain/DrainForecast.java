package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.wire.CopyOrder;
import io.spoor.policy.EcPolicy;
import io.spoor.policy.Goal;
import io.spoor.policy.Racks;
import io.spoor.policy.RepairPolicy;
import io.spoor.policy.Task;
import io.spoor.policy.TaskPlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Adds up what draining would cost, for {@code --dry-run}. */
final class DrainForecast {
  /** What a spinning disk gives beside its other work. Nothing has measured these disks yet. */
  static final long VOLUME_BYTES_PER_SECOND = 50_000_000;

  private final RepairPolicy planner = new RepairPolicy();
  private final Map<Task, long[]> remembered = new HashMap<>();
  private long networkBytes;
  private long diskBytes;

  void add(Move lone) {
    List<Integer> sources = lone.sources().stream().map(CopyOrder.Peer::index).toList();
    Optional<EcPolicy> policy = Policies.of(lone.group().policy());
    long whole =
        sources.stream()
            .limit(lone.group().policy().getNumDataUnits())
            .mapToLong(i -> lone.group().length(i))
            .sum();
    if (remembered.size() > 10_000) {
      remembered.clear();
    }
    long[] cost =
        policy
            .map(
                known ->
                    new Task(
                        known,
                        lone.group().located().getBlockSize(),
                        List.of(lone.index()),
                        sources,
                        Racks.NONE))
            .map(task -> remembered.computeIfAbsent(task, this::cost))
            .orElse(new long[] {whole, whole});
    networkBytes += cost[0];
    diskBytes += cost[1];
  }

  private long[] cost(Task task) {
    return TaskPlan.of(planner, task, 0, Goal.DEFAULT)
        .map(plan -> new long[] {plan.networkBytes(), plan.diskBytes(task)})
        .orElse(new long[] {task.stockNetworkBytes(0), task.stockBytes(0)});
  }

  Drain.Forecast of(long bytes, long volumes, long rate) {
    double seconds =
        Math.max(
            (double) diskBytes / VOLUME_BYTES_PER_SECOND / (double) Math.max(1, volumes),
            (double) bytes / (double) rate);
    return new Drain.Forecast(networkBytes, diskBytes, (long) Math.ceil(seconds));
  }
}
