package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.policy.EcPolicy;
import io.spoor.policy.Goal;
import io.spoor.policy.Racks;
import io.spoor.policy.RepairPolicy;
import io.spoor.policy.Task;
import io.spoor.policy.TaskPlan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/** Works out what losing one DataNode costs, from what the NameNode alone knows. */
public final class Estimator {
  private static final int MAX_REMEMBERED = 100_000;

  private final Goal goal;
  private final Consumer<String> progress;
  private final Map<Task, Cost> remembered = new HashMap<>();
  private final Set<String> nodes = new HashSet<>();
  private final List<String> skipped = new ArrayList<>();
  private Cost total = new Cost(0, 0, 0, 0);
  private long groups;

  private record Cost(long network, long stockNetwork, long disk, long stockDisk) {
    Cost plus(Cost other) {
      return new Cost(
          network + other.network,
          stockNetwork + other.stockNetwork,
          disk + other.disk,
          stockDisk + other.stockDisk);
    }
  }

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
      List<String> skipped) {}

  private Estimator(Goal goal, Consumer<String> progress) {
    this.goal = goal;
    this.progress = progress;
  }

  /**
   * Estimates for the Reed-Solomon files under some paths or globs, assuming that every block can
   * help.
   */
  public static Estimate estimate(
      DistributedFileSystem fs, List<Path> paths, Goal goal, Consumer<String> progress)
      throws IOException {
    Estimator estimator = new Estimator(goal, progress);
    BlockGroupWalker.Visitor visitor =
        new BlockGroupWalker.Visitor() {
          @Override
          public void group(StoredGroup group) {
            Policies.of(group.policy()).ifPresent(policy -> estimator.visit(group, policy));
          }

          @Override
          public void leftOut(String path, long length, LeftOut why) {
            if (why.isGap()) {
              estimator.skipped.add(path + ": " + why.words());
            }
          }
        };
    for (String root : Roots.of(fs, paths)) {
      new BlockGroupWalker(fs.getClient()).walk(root, Long.MIN_VALUE, visitor);
    }
    return estimator.mean();
  }

  private Estimate mean() {
    long count = Math.max(1, nodes.size());
    return new Estimate(
        groups,
        nodes.size(),
        total.network / count,
        total.stockNetwork / count,
        total.disk / count,
        total.stockDisk / count,
        skipped);
  }

  private void visit(StoredGroup group, EcPolicy policy) {
    // Only which blocks share a rack matters, so racks are numbered, and like groups are planned
    // once.
    Map<String, String> numbers = new HashMap<>();
    Map<Integer, String> racks = new HashMap<>();
    group
        .blocks()
        .forEach(
            (index, source) -> {
              nodes.add(source.node().getDatanodeUuid());
              racks.put(
                  index,
                  numbers.computeIfAbsent(
                      ((DatanodeInfo) source.node()).getNetworkLocation(),
                      name -> "" + numbers.size()));
            });
    if (remembered.size() > MAX_REMEMBERED) {
      remembered.clear();
    }
    for (int lost : group.blocks().keySet()) {
      List<Integer> sources = group.blocks().keySet().stream().filter(i -> i != lost).toList();
      Task task =
          new Task(
              policy,
              group.located().getBlockSize(),
              List.of(lost),
              sources,
              new Racks(racks, racks.getOrDefault(lost, "")));
      total = total.plus(remembered.computeIfAbsent(task, this::cost));
    }
    groups++;
    progress.accept(groups + " block groups; now " + group.file());
  }

  private Cost cost(Task task) {
    long stockDisk = task.stockBytes(0);
    long stockNetwork = task.stockNetworkBytes(0);
    return TaskPlan.of(new RepairPolicy(), task, 0, goal)
        .map(plan -> new Cost(plan.networkBytes(), stockNetwork, plan.diskBytes(task), stockDisk))
        .orElse(new Cost(stockNetwork, stockNetwork, stockDisk, stockDisk));
  }
}
