package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** Adds up what draining would cost, and finds what would stop it, for {@code --dry-run}. */
final class DrainForecast {
  /** What a spinning disk gives beside its other work. Nothing has measured these disks yet. */
  static final long VOLUME_BYTES_PER_SECOND = 50_000_000;

  private static final int MAX_PROBLEMS = 20;
  private static final int MAX_NAMED = 100;

  private final RepairPolicy planner = new RepairPolicy();
  private final Map<Task, long[]> remembered = new HashMap<>();
  private long networkBytes;
  private long diskBytes;

  private final LeavingNodes leaving;
  private final Set<String> problems = new TreeSet<>();
  private final Map<String, Map<Long, LocatedGroup>> examples = new TreeMap<>();
  private final Map<String, Optional<String>> rackProblems = new HashMap<>();
  private final List<DatanodeInfo> staying;
  private long blocks;
  private long bytes;

  DrainForecast(LeavingNodes leaving) {
    this.leaving = leaving;
    staying = leaving.everyNode().stream().filter(DatanodeInfo::isInService).toList();
  }

  private void examine(Move lone) {
    LocatedGroup group = lone.group();
    Optional<String> nodes =
        lone.lackOfNodes(staying.size())
            .map(lack -> "decommissioning cannot end: " + lack + " that stay");
    Optional<String> problem =
        nodes.isPresent()
            ? nodes
            : rackProblems.computeIfAbsent(
                group.policy().getName() + group.blocks(), shape -> lackOfRacks(group));
    if (problem.isPresent()
        && (problems.size() < MAX_PROBLEMS || problems.contains(problem.get()))) {
      problems.add(problem.get());
      Map<Long, LocatedGroup> own =
          examples.computeIfAbsent(
              nodes.isPresent() ? Drain.Reason.TOO_FEW_NODES.label() : "tooFewRacks",
              none -> new HashMap<>());
      if (own.size() < MAX_NAMED) {
        own.put(group.id(), group);
      }
    }
  }

  private Optional<String> lackOfRacks(LocatedGroup group) {
    int parity = group.policy().getNumParityUnits();
    List<DatanodeInfo> before =
        Stream.concat(staying.stream(), leaving.leaving().stream()).toList();
    return Crowding.survivesRackLoss(before, group.blocks(), parity)
            && !Crowding.survivesRackLoss(staying, group.blocks(), parity)
        ? Optional.of(
            "the racks that stay cannot hold %s with at most %d blocks in each, so losing one rack would then lose data"
                .formatted(group.policy().getName(), parity))
        : Optional.empty();
  }

  /** A few are always being written. */
  void addUnlisted(DatanodeInfo node, long count) {
    if (count > 10 + node.getNumBlocks() / 100) {
      problems.add(
          "%d blocks of %s are not counted here: the NameNode lists them only after its next block report"
              .formatted(count, node.getXferAddr()));
    }
  }

  boolean hasProblems() {
    return !problems.isEmpty();
  }

  void add(Move lone) {
    examine(lone);
    blocks++;
    bytes += lone.block().getNumBytes();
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
    return TaskPlan.of(planner, task, 0, Goal.of(Objective.TRAFFIC))
        .map(plan -> new long[] {plan.networkBytes(), plan.diskBytes(task)})
        .orElse(new long[] {task.stockNetworkBytes(0), task.stockBytes(0)});
  }

  Drain.Result result(
      String nameService, long volumes, long rate, Function<LocatedGroup, String> fileName) {
    double seconds =
        Math.max(
            (double) diskBytes / VOLUME_BYTES_PER_SECOND / (double) Math.max(1, volumes),
            (double) bytes / (double) rate);
    Map<String, List<String>> files = new TreeMap<>();
    examples.forEach(
        (label, groups) ->
            files.put(label, groups.values().stream().map(fileName).distinct().sorted().toList()));
    return new Drain.Result(
        nameService,
        leaving.names(),
        blocks,
        bytes,
        Map.of(),
        List.of(),
        List.of(),
        files,
        leaving.dead(),
        List.of(),
        false,
        new Drain.Forecast(
            networkBytes, diskBytes, (long) Math.ceil(seconds), List.copyOf(problems)));
  }
}
