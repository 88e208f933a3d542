package io.spoor.hdfs.internal.estimate;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.hdfs.internal.walk.Area;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.walk.LeftOut;
import io.spoor.hdfs.internal.walk.Roots;
import io.spoor.hdfs.internal.walk.Walk;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.Task;
import io.spoor.internal.policy.TaskPlan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;

/** Works out what losing one DataNode costs, from what the NameNode alone knows. */
public final class Estimator implements BlockGroupWalker.Visitor {
  private static final int MAX_REMEMBERED = 100_000;

  private final Goal goal;
  private final Progress progress;
  private final Map<Task, Cost> remembered = new HashMap<>();
  private final Set<String> nodes = new HashSet<>();
  private final List<String> skipped = new ArrayList<>();
  private Cost total = Cost.NONE;
  private Replicated replicated = new Replicated(0, 0, 0, 0);
  private long groups;
  private long otherGroups;
  private Walk walk = Walk.USUAL;
  private String root = "/";

  private final Map<String, Cost> byPolicy = new TreeMap<>();
  private final Map<String, Cost> byDirectory = new TreeMap<>();

  /** Bytes that are lost, and that rebuilding them sends and reads, with Spoor and without. */
  public record Cost(
      long lost,
      long network,
      long stockNetwork,
      long disk,
      long stockDisk,
      long crossRack,
      long stockCrossRack) {
    public static final Cost NONE = new Cost(0, 0, 0, 0, 0, 0, 0);

    public Cost plus(Cost other) {
      return new Cost(
          lost + other.lost,
          network + other.network,
          stockNetwork + other.stockNetwork,
          disk + other.disk,
          stockDisk + other.stockDisk,
          crossRack + other.crossRack,
          stockCrossRack + other.stockCrossRack);
    }

    private Cost dividedBy(long count) {
      return new Cost(
          lost / count,
          network / count,
          stockNetwork / count,
          disk / count,
          stockDisk / count,
          crossRack / count,
          stockCrossRack / count);
    }
  }

  /** An estimate and its parts. The directories are the given ones and those right below them. */
  public record Breakdown(
      Estimate total, Map<String, Cost> byPolicy, Map<String, Cost> byDirectory) {}

  /**
   * The mean over the DataNodes that hold any of the blocks.
   *
   * @param skipped each path that was left out, and why
   */
  public record Estimate(
      long groups,
      int dataNodes,
      long networkBytes,
      long stockNetworkBytes,
      long diskBytes,
      long stockDiskBytes,
      long crossRackBytes,
      long stockCrossRackBytes,
      Replicated replicated,
      long otherCodecGroups,
      List<String> skipped) {}

  /**
   * The replicated files that erasure coding would make smaller.
   *
   * @param storedBytes with all replicas
   * @param erasureCodedBytes what they would take under RS-6-3 with cells of 1 MiB
   * @param otherFiles those that would not gain, since they are small or have one replica
   */
  public record Replicated(long files, long storedBytes, long erasureCodedBytes, long otherFiles) {

    Replicated plus(long length, int replicas) {
      long coded = StripedBlockUtil.spaceConsumedByStripedBlock(length, 6, 3, 1 << 20);
      return coded < length * replicas
          ? new Replicated(
              files + 1, storedBytes + length * replicas, erasureCodedBytes + coded, otherFiles)
          : new Replicated(files, storedBytes, erasureCodedBytes, otherFiles + 1);
    }
  }

  public Estimator(Goal goal, Progress progress) {
    this.goal = goal;
    this.progress = progress;
  }

  /**
   * Estimates for the Reed-Solomon files under some paths or globs, assuming that every block can
   * help.
   */
  public Breakdown estimate(List<Area> areas, List<String> unseen) throws IOException {
    skipped.addAll(unseen);
    for (Area area : areas) {

      walk = area.walk();
      for (String path : Roots.of(area.cluster().fs(), area.paths())) {
        root = path;
        new BlockGroupWalker(area.cluster(), walk).walk(root, Long.MIN_VALUE, this);
      }
    }
    return mean();
  }

  @Override
  public void group(LocatedGroup group) {
    Policies.of(group.policy())
        .ifPresentOrElse(policy -> visit(group, policy), () -> otherGroups++);
  }

  @Override
  public void replicated(HdfsFileStatus file) {
    replicated = replicated.plus(file.getLen(), file.getReplication());
  }

  @Override
  public void leftOut(String path, long length, LeftOut why) {
    if (why.isGap()) {
      skipped.add(walk.shown().apply(path) + ": " + why.words());
    }
  }

  private Breakdown mean() {
    long count = Math.max(1, nodes.size());
    byPolicy.replaceAll((name, cost) -> cost.dividedBy(count));
    byDirectory.replaceAll((name, cost) -> cost.dividedBy(count));
    Estimate estimate =
        new Estimate(
            groups,
            nodes.size(),
            total.network / count,
            total.stockNetwork / count,
            total.disk / count,
            total.stockDisk / count,
            total.crossRack / count,
            total.stockCrossRack / count,
            replicated,
            otherGroups,
            skipped);
    return new Breakdown(estimate, byPolicy, byDirectory);
  }

  private String directory(String file) {
    int end = file.indexOf('/', root.length() + 1);
    String directory = walk.shown().apply(end < 0 ? root : file.substring(0, end));
    return byDirectory.size() < MAX_REMEMBERED || byDirectory.containsKey(directory)
        ? directory
        : walk.shown().apply(root);
  }

  private void visit(LocatedGroup group, EcPolicy policy) {
    // Only which blocks share a rack matters, so racks are numbered, and like groups are planned
    // once.
    Map<String, String> numbers = new HashMap<>();
    Map<Integer, String> racks = new HashMap<>();
    for (int index : group.present()) {
      DatanodeInfo holder = group.copy(index).node();
      nodes.add(holder.getDatanodeUuid());
      racks.put(
          index, numbers.computeIfAbsent(holder.getNetworkLocation(), name -> "" + numbers.size()));
    }
    if (remembered.size() > MAX_REMEMBERED) {
      remembered.clear();
    }
    for (int lost : group.present()) {
      List<Integer> sources = group.present().stream().filter(i -> i != lost).toList();
      Task task =
          new Task(
              policy,
              group.located().getBlockSize(),
              List.of(lost),
              sources,
              new Racks(racks, racks.getOrDefault(lost, "")));
      Cost cost = remembered.computeIfAbsent(task, like -> cost(like, group.length(lost)));
      total = total.plus(cost);
      byPolicy.merge(group.policy().getName(), cost, Cost::plus);
      byDirectory.merge(directory(group.file()), cost, Cost::plus);
    }
    groups++;
    progress.show(groups + " block groups; now " + group.file());
  }

  private Cost cost(Task task, long lost) {
    long stockDisk = task.stockBytes(0);
    long stockNetwork = task.stockNetworkBytes(0);
    List<Long> reads = task.stockReads(0);
    long stockCross =
        IntStream.range(0, reads.size())
            .filter(
                i -> !task.racks().home().equals(task.racks().names().get(task.sources().get(i))))
            .mapToLong(reads::get)
            .sum();
    Optional<TaskPlan> plan = TaskPlan.of(new RepairPolicy(), task, 0, goal);
    return new Cost(
        lost,
        plan.map(TaskPlan::networkBytes).orElse(stockNetwork),
        stockNetwork,
        plan.map(own -> own.diskBytes(task)).orElse(stockDisk),
        stockDisk,
        plan.map(own -> crossRack(own, task)).orElse(stockCross),
        stockCross);
  }

  private static long crossRack(TaskPlan plan, Task task) {
    return (long)
        plan.legs().stream()
            .mapToDouble(
                leg ->
                    task.racks().crossBits(leg.choice().route())
                        / 8
                        * (double) (leg.to() - leg.from()))
            .sum();
  }
}
