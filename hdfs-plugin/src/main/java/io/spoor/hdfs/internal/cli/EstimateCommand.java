package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.Groups.Group;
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
import java.util.Objects;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code spoor estimate}. */
@Command(
    name = "estimate",
    description = {
      "Estimates what losing one DataNode costs, with and without Spoor, for the Reed-Solomon files under a path.",
      "It asks only the NameNode, and assumes that every other block can help."
    },
    footer = {"", "Example:", "  spoor estimate /warehouse"})
final class EstimateCommand extends Report implements Groups.Visitor {
  private static final int MAX_REMEMBERED = 100_000;

  @Parameters(paramLabel = "PATH", description = "A file or directory.")
  private String path = "";

  @Mixin private final GoalOptions options = new GoalOptions();

  private final Map<Task, Cost> remembered = new HashMap<>();
  private final Set<String> nodes = new HashSet<>();
  private final List<String> skipped = new ArrayList<>();
  private @Nullable Progress progress;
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

  @Override
  public Integer call() throws IOException {
    progress = new Progress(err());
    Groups.walk(hadoop().fileSystem(new Path(path)), new Path(path), this);
    long count = Math.max(1, nodes.size());
    Cost mean =
        new Cost(
            total.network / count,
            total.stockNetwork / count,
            total.disk / count,
            total.stockDisk / count);
    print(
        Output.object(
            "groups",
            groups,
            "dataNodes",
            nodes.size(),
            "networkBytes",
            mean.network,
            "stockNetworkBytes",
            mean.stockNetwork,
            "diskBytes",
            mean.disk,
            "stockDiskBytes",
            mean.stockDisk,
            "skipped",
            skipped),
        () -> {
          skipped.forEach(line -> say("Skipped %s", line));
          say("%d Reed-Solomon block groups on %d DataNodes.", groups, nodes.size());
          if (groups > 0) {
            out()
                .print(
                    Output.table(
                        List.of(
                            List.of("Losing one DataNode, on average", "Spoor", "stock", ""),
                            row("over the network", mean.network, mean.stockNetwork),
                            row("read from disk", mean.disk, mean.stockDisk))));
          }
        });
    return 0;
  }

  private static List<?> row(String name, long ours, long stock) {
    return List.of(
        name,
        Output.bytes(ours),
        Output.bytes(stock),
        Output.change((double) ours, (double) stock));
  }

  @Override
  public void skip(String file, String why) {
    skipped.add(file + ": " + why);
  }

  @Override
  public void visit(Group group) {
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
              group.policy(),
              group.located().getBlockSize(),
              List.of(lost),
              sources,
              new Racks(racks, racks.getOrDefault(lost, "")));
      total = total.plus(remembered.computeIfAbsent(task, this::cost));
    }
    groups++;
    Objects.requireNonNull(progress).show(groups + " block groups; now " + group.file());
  }

  private Cost cost(Task task) {
    long stockDisk = task.stockBytes(0);
    long stockNetwork = task.stockNetworkBytes(0);
    return TaskPlan.of(new RepairPolicy(), task, 0, options.goal())
        .map(plan -> new Cost(plan.networkBytes(), stockNetwork, plan.diskBytes(task), stockDisk))
        .orElse(new Cost(stockNetwork, stockNetwork, stockDisk, stockDisk));
  }
}
