package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.Targets;
import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.BlockIds;
import io.spoor.hdfs.internal.walk.BlockSweep;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;

/** Works out what a drain would cost, and finds what would stop it. It orders nothing. */
public final class DryRun {
  /** What a spinning disk gives beside its other work. Nothing has measured these disks yet. */
  private static final long VOLUME_BYTES_PER_SECOND = 50_000_000;

  private static final int MAX_PROBLEMS = 20;

  /** Further groups go by their shape, so that a large DataNode takes few calls. */
  private static final int LOOKED_UP = 1000;

  private final RepairPolicy planner = new RepairPolicy();
  private final Map<Task, long[]> remembered =
      CacheBuilder.newBuilder().maximumSize(10_000).<Task, long[]>build().asMap();
  private long networkBytes;
  private long diskBytes;

  private final LeavingNodes leaving;
  private final Set<String> problems = new TreeSet<>();
  private final DrainTally tally = new DrainTally();
  private final Map<String, Optional<String>> rackProblems = new HashMap<>();
  private final List<DatanodeInfo> staying;

  private DryRun(LeavingNodes leaving) {
    this.leaving = leaving;
    staying = leaving.everyNode().stream().filter(DatanodeInfo::isInService).toList();
  }

  /** Goes once over the blocks of some DataNodes, which need not be leaving yet. */
  public static Drain.Result run(
      ClusterClient cluster, List<String> names, long rate, Progress progress) throws IOException {
    LeavingNodes leaving = LeavingNodes.find(cluster.fs(), names, true);
    GroupFinder finder = new GroupFinder(cluster, leaving);
    DryRun run = new DryRun(leaving);
    BlockIds seen = new BlockIds();
    for (DatanodeInfo node : leaving.leaving()) {
      BlockSweep sweep = new BlockSweep(cluster.blocks(), node);
      while (!sweep.isOver()) {

        List<BlockWithLocations> page = sweep.page();
        page.forEach(sweep::pass);
        List<BlockWithLocations> lone =
            page.stream().filter(block -> finder.isLoneOn(node, block)).toList();
        for (int i = 0; i < lone.size(); i++) {
          if (seen.add(lone.get(i).getBlock().getBlockId())) {
            if (seen.size() <= LOOKED_UP) {
              finder.lookUp(lone.subList(i, lone.size()));
            }
            finder.moves(lone.get(i)).forEach(run::add);
          }
        }
        progress.at(-1, seen.size() + " block groups found");
      }
      run.addUnlisted(node, sweep.unlisted());
    }
    Drain.Forecast forecast =
        run.forecast(new Targets(cluster.fs(), cluster.ticker()).volumes(), rate);
    return run.tally.result(cluster.fs().getUri().toString(), leaving, 0, finder::name, forecast);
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
      tally.name(nodes.isPresent() ? Drain.Reason.TOO_FEW_NODES.label() : "tooFewRacks", group);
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
  private void addUnlisted(DatanodeInfo node, long count) {
    if (count > 10 + node.getNumBlocks() / 100) {
      problems.add(
          "%d blocks of %s are not counted here: the NameNode lists them only after its next block report"
              .formatted(count, node.getXferAddr()));
    }
  }

  private void add(Move lone) {
    examine(lone);
    tally.moved(lone);
    List<Integer> sources = lone.sources().stream().map(CopyOrder.Peer::index).toList();
    Optional<EcPolicy> policy = Policies.of(lone.group().policy());
    long whole =
        sources.stream()
            .limit(lone.group().policy().getNumDataUnits())
            .mapToLong(i -> lone.group().length(i))
            .sum();

    long length = lone.group().located().getBlockSize();
    long[] cost =
        policy
            .map(known -> new Task(known, length, List.of(lone.index()), sources, Racks.NONE))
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

  private Drain.Forecast forecast(long volumes, long rate) {
    double seconds =
        Math.max(
            (double) diskBytes / VOLUME_BYTES_PER_SECOND / (double) Math.max(1, volumes),
            (double) tally.bytes() / (double) rate);
    return new Drain.Forecast(
        networkBytes, diskBytes, (long) Math.ceil(seconds), List.copyOf(problems));
  }
}
