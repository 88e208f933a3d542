package io.spoor.cluster.bench;

import io.spoor.cluster.bench.clients.Latencies;
import io.spoor.cluster.bench.lab.Contestant;
import io.spoor.cluster.bench.lab.Experiment;
import io.spoor.cluster.bench.lab.Hardware;
import io.spoor.cluster.bench.lab.Measurement;
import io.spoor.cluster.bench.lab.NamespaceSandbox;
import io.spoor.cluster.bench.lab.ScaleModel;
import io.spoor.cluster.bench.lab.Scenario;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Objective;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
      "Needs root on Linux. All scenarios take over an hour, and all hardware several."
    },
    footer = {
      "",
      "Examples:",
      "  spoor bench cluster --hardware even,straggler",
      "  spoor bench cluster --scenario block --policy RS-10-4 --chart block.svg"
    })
final class ClusterBench implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(
      names = "--hardware",
      split = ",",
      paramLabel = "H",
      description =
          "Use the scale model, with limited disks: disks, even, links, straggler, uplinks, processors or all. The defaults are then node, RS-6-3 and auto.")
  private List<String> hardwareNames = List.of();

  @Option(
      names = "--scenario",
      split = ",",
      paramLabel = "S",
      description =
          "Default: block,racks,node,node-defaults. The scale model also has drain, drain-defaults and scrub.")
  private List<String> scenarioNames = List.of();

  @Option(
      names = "--policy",
      split = ",",
      paramLabel = "P",
      description = "Default: RS-6-3,RS-10-4.")
  private List<String> policyNames = List.of();

  @Option(
      names = "--objective",
      split = ",",
      paramLabel = "O",
      description =
          "What runs after stock. Default: traffic,time,disk,auto. On the scale model, stock here means stock under each --placement.")
  private List<String> objectiveNames = List.of();

  @Option(
      names = "--placement",
      split = ",",
      paramLabel = "P",
      description =
          "Scale model: the NameNode's policy, hadoop or spoor. Default: both for scenario node, else hadoop. Stock with hadoop always runs.")
  private List<String> placements = List.of();

  @Option(names = "--runs", description = "Scale model: runs of each row (default 3).")
  private int runs = 3;

  @Option(
      names = "--blocks",
      description =
          "Scale model: blocks lost (default 1000). With 200 the run ends before the NameNode's queues fill.")
  private int blocks = 1000;

  @Option(
      names = "--one-cell",
      description = "Scale model: each file is one cell, and not a full block group.")
  private boolean oneCell;

  @Option(
      names = "--speed",
      description = "Scale model: run 2, 3, 4 or 6 times faster, if the processors allow.")
  private int speed = 1;

  @Option(
      names = "--clients",
      description =
          "Scale model: clients use a quarter of the capacity. Reports their times before and during the recovery.")
  private boolean clients;

  @Option(
      names = "--forecast",
      description = "Scale model: compare the expected end that 'status' gives with the true one.")
  private boolean forecast;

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

  private final List<Chart.Line> charted = new ArrayList<>();

  @Mixin private final Rows rows = new Rows();

  private Stream<String> names(List<String> given, String onModel, String otherwise) {
    return given.isEmpty()
        ? Stream.of((hardwareNames.isEmpty() ? otherwise : onModel).split(","))
        : given.stream();
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Hardware> hardware =
        hardwareNames.contains("all")
            ? List.of(Hardware.values())
            : hardwareNames.stream().map(Hardware::parse).toList();
    List<Scenario> scenarios =
        names(scenarioNames, "node", "block,racks,node,node-defaults")
            .map(Scenario::parse)
            .toList();
    List<EcPolicy> policies =
        names(policyNames, "RS-6-3", "RS-6-3,RS-10-4").map(EcPolicy::parse).toList();
    List<String> objectives =
        Stream.concat(
                Stream.of("stock"),
                names(objectiveNames, "auto", "traffic,time,disk,auto")
                    .filter(name -> !name.equals("stock"))
                    .map(name -> Objective.parse(name).toString()))
            .distinct()
            .toList();
    check(
        scenarios.stream()
            .anyMatch(
                each ->
                    hardware.isEmpty()
                        ? each.needsModel()
                        : !each.needsModel() && !each.losesNode()));
    if (clients && (hardware.isEmpty() || !scenarios.stream().allMatch(Scenario::losesNode))) {
      throw new IllegalArgumentException(
          "--clients goes with --hardware, and scenario node or node-defaults");
    }
    Optional<Path> scratch = NamespaceSandbox.directory();
    if (scratch.isEmpty()) {
      return NamespaceSandbox.run(spec.root().commandLine().getParseResult().originalArgs());
    }
    NamespaceSandbox.watchParent();
    if (hardware.isEmpty()) {
      onShapedLinks(scratch.get(), scenarios, policies, objectives);
    } else {
      for (EcPolicy policy : policies) {
        onModel(scratch.get(), policy, hardware, scenarios, objectives);
      }
    }
    rows.print();
    if (chart != null) {
      Files.writeString(
          chart,
          Chart.of(
              charted, hardware.isEmpty() ? "Links of " + mbit + " Mbit/s" : "One dead DataNode"));
    }
    return 0;
  }

  private void check(boolean wrongScenario) throws IOException {
    if (mbit < 1 || block < 1 || block > 4096) {
      throw new IllegalArgumentException("--mbit is 1 or more, and --block is 1 to 4096");
    }
    if (runs < 1 || blocks < 1 || !List.of(1, 2, 3, 4, 6).contains(speed)) {
      throw new IllegalArgumentException(
          "--runs and --blocks are 1 or more, and --speed is 1, 2, 3, 4 or 6");
    }
    if (!List.of("hadoop", "spoor").containsAll(placements)
        || (!placements.isEmpty() && hardwareNames.isEmpty())) {
      throw new IllegalArgumentException(
          "--placement is hadoop or spoor, and goes with --hardware");
    }
    if (wrongScenario) {
      throw new IllegalArgumentException(
          "scenarios block and racks go without --hardware, and drain, drain-defaults and scrub with it");
    }
    if (chart != null
        && (Files.isDirectory(chart)
            || !Files.isDirectory(chart.toAbsolutePath().resolveSibling(".")))) {
      throw new IOException("cannot write the chart to " + chart);
    }
  }

  private void onShapedLinks(
      Path scratch, List<Scenario> scenarios, List<EcPolicy> policies, List<String> objectives)
      throws IOException {
    for (Scenario scenario : scenarios) {
      for (EcPolicy policy : policies) {
        System.err.printf("Starting daemons for scenario %s, %s%n", scenario.label(), policy);
        new Experiment(scratch, scenario, policy, mbit, block)
            .run(
                objectives,
                row -> {
                  charted.add(new Chart.Line(row.scenario(), false, row));
                  rows.add(row);
                });
      }
    }
  }

  private void onModel(
      Path scratch,
      EcPolicy policy,
      List<Hardware> all,
      List<Scenario> scenarios,
      List<String> objectives)
      throws IOException {
    for (boolean inRacks : List.of(false, true)) {
      List<Hardware> kinds =
          all.stream().filter(kind -> (kind == Hardware.UPLINKS) == inRacks).toList();
      if (kinds.isEmpty()) {
        continue;
      }
      System.err.printf("Storing %s until one DataNode has %d blocks%n", policy, blocks);
      try (ScaleModel model =
          new ScaleModel(scratch, policy, inRacks, blocks, oneCell, speed, clients)) {
        for (Scenario scenario : scenarios) {
          try (ScaleModel.Cluster cluster = model.start(scenario)) {
            for (Hardware hardware : kinds) {
              compare(model, cluster, hardware, contestants(scenario, objectives));
            }
          }
        }
      }
    }
  }

  private List<Contestant> contestants(Scenario scenario, List<String> objectives) {
    if (scenario == Scenario.SCRUB) {
      return List.of(new Contestant("auto", false));
    }
    List<String> policies =
        !placements.isEmpty()
            ? placements
            : scenario == Scenario.NODE ? List.of("hadoop", "spoor") : List.of("hadoop");
    return Stream.concat(
            Stream.of(Contestant.STOCK),
            objectives.stream()
                .filter(
                    objective ->
                        !objective.equals("stock")
                            || objectiveNames.isEmpty()
                            || objectiveNames.contains("stock"))
                .flatMap(
                    objective ->
                        policies.stream()
                            .map(policy -> new Contestant(objective, policy.equals("spoor")))))
        .distinct()
        .toList();
  }

  /** The contestants take turns, so that a drift in the machine's speed hits them alike. */
  private void compare(
      ScaleModel model, ScaleModel.Cluster cluster, Hardware hardware, List<Contestant> contestants)
      throws IOException {
    Optional<Latencies> quiet = clients ? Optional.of(cluster.quiet(hardware)) : Optional.empty();
    Map<Contestant, List<Measurement>> taken = new LinkedHashMap<>();
    Map<Contestant, List<Latencies>> felt = new HashMap<>();
    for (int run = 0; run < runs; run++) {
      for (Contestant contestant : contestants) {
        ScaleModel.Run result =
            cluster.run(hardware, contestant, forecast && cluster.scenario().losesNode());
        System.err.println(
            hardware.label() + ", placement " + contestant.placement() + ": " + result);
        taken.computeIfAbsent(contestant, none -> new ArrayList<>()).add(result.measured());
        result
            .clients()
            .ifPresent(felt.computeIfAbsent(contestant, none -> new ArrayList<>())::add);
      }
    }
    taken.forEach(
        (contestant, own) -> {
          rows.add(
              ModelRow.of(
                  hardware,
                  contestant,
                  own,
                  taken.getOrDefault(Contestant.STOCK, own),
                  model.leastSeconds(hardware, cluster.scenario(), contestant.objective())),
              quiet.map(
                  before ->
                      ClientColumns.of(
                          before, Latencies.median(felt.getOrDefault(contestant, List.of())))));
          charted.add(new Chart.Line(hardware.label(), contestant.paced(), ModelRow.median(own)));
        });
  }
}
