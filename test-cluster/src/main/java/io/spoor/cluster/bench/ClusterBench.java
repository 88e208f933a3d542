package io.spoor.cluster.bench;

import io.spoor.cluster.bench.lab.Experiment;
import io.spoor.cluster.bench.lab.Measurement;
import io.spoor.cluster.bench.lab.NamespaceSandbox;
import io.spoor.cluster.bench.lab.Scenario;
import io.spoor.policy.EcPolicy;
import io.spoor.policy.Objective;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code spoor bench cluster}. */
@Command(
    name = "cluster",
    description = {
      "Rebuilds on real daemons behind shaped links, as stock and with each objective.",
      "Needs root on Linux. All scenarios take most of an hour."
    },
    footer = {
      "",
      "Example:",
      "  spoor bench cluster --scenario block --policy RS-10-4 --chart block.svg"
    })
final class ClusterBench implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--scenario",
      split = ",",
      paramLabel = "S",
      description = "Default: block,racks,node,node-defaults.")
  private List<String> scenarioNames =
      Arrays.stream(Scenario.values()).map(Scenario::label).toList();

  @Option(
      names = "--policy",
      split = ",",
      paramLabel = "P",
      description = "Default: RS-6-3,RS-10-4.")
  private List<String> policyNames = List.of("RS-6-3", "RS-10-4");

  @Option(
      names = "--objective",
      split = ",",
      paramLabel = "O",
      description = "What runs after stock. Default: traffic,time,disk.")
  private List<String> objectiveNames = List.of("traffic", "time", "disk");

  @Option(names = "--mbit", description = "The rate of each DataNode's link (default 50).")
  private int mbit = 50;

  @Option(
      names = "--block",
      paramLabel = "MIB",
      description =
          "The size of the lost block (default 32). A lost DataNode's blocks go up to a quarter of it.")
  private int block = 32;

  @Option(names = "--chart", paramLabel = "FILE", description = "Draw the results as SVG.")
  private @Nullable Path chart;

  @Mixin private final Rows rows = new Rows();

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Scenario> scenarios = scenarioNames.stream().map(Scenario::parse).toList();
    List<EcPolicy> policies = policyNames.stream().map(EcPolicy::parse).toList();
    List<String> objectives =
        Stream.concat(
                Stream.of("stock"),
                objectiveNames.stream()
                    .filter(name -> !name.equals("stock"))
                    .map(name -> Objective.parse(name).name().toLowerCase(Locale.ROOT)))
            .distinct()
            .toList();
    if (mbit < 1 || block < 1 || block > 4096) {
      throw new IllegalArgumentException("--mbit is 1 or more, and --block is 1 to 4096");
    }
    if (chart != null
        && (Files.isDirectory(chart)
            || !Files.isDirectory(chart.toAbsolutePath().resolveSibling(".")))) {
      throw new IOException("cannot write the chart to " + chart);
    }
    Optional<Path> scratch = NamespaceSandbox.directory();
    if (scratch.isEmpty()) {
      return NamespaceSandbox.run(spec.root().commandLine().getParseResult().originalArgs());
    }
    NamespaceSandbox.watchParent();
    List<Measurement> measured = new ArrayList<>();
    for (Scenario scenario : scenarios) {
      for (EcPolicy policy : policies) {
        System.err.printf("Starting daemons for scenario %s, %s%n", scenario.label(), policy);
        new Experiment(scratch.get(), scenario, policy, mbit, block)
            .run(
                objectives,
                row -> {
                  measured.add(row);
                  rows.add(row);
                });
      }
    }
    rows.print();
    if (chart != null) {
      Files.writeString(chart, Chart.of(measured, mbit));
    }
    return 0;
  }
}
