package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.admin.Estimator;
import io.spoor.hdfs.internal.config.Figures;
import io.spoor.policy.Objective;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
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
final class EstimateCommand extends ReportCommand {
  @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, directories or globs.")
  private List<String> paths = new ArrayList<>();

  @Mixin private final GoalOptions options = new GoalOptions();

  @Override
  public Integer call() throws IOException {
    List<Path> roots = paths.stream().map(Path::new).toList();
    Estimator.Estimate mean =
        Estimator.estimate(
            hadoop().fileSystem(roots.get(0)),
            roots,
            options.goal(Objective.TRAFFIC),
            new ProgressLine(err())::show);
    print(mean, () -> show(mean));
    return 0;
  }

  private void show(Estimator.Estimate mean) {
    mean.skipped().forEach(line -> say("Skipped %s", line));
    say("%d Reed-Solomon block groups on %d DataNodes.", mean.groups(), mean.dataNodes());
    if (mean.groups() > 0) {
      out()
          .print(
              Output.table(
                  List.of(
                      List.of("Losing one DataNode, on average", "Spoor", "stock", ""),
                      row("over the network", mean.networkBytes(), mean.stockNetworkBytes()),
                      row("read from disk", mean.diskBytes(), mean.stockDiskBytes()))));
    }
  }

  private static List<?> row(String name, long ours, long stock) {
    return List.of(
        name,
        Figures.size(ours),
        Figures.size(stock),
        Output.change((double) ours, (double) stock));
  }
}
