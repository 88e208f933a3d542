package io.spoor.cluster.bench.lab;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Consumer;
import org.apache.hadoop.fs.FileUtil;

/**
 * One scenario under one policy: the same loss for each objective in turn.
 *
 * @param blockMiB the size of a single lost block; a lost DataNode's blocks go up to a quarter of
 *     it
 */
public record Experiment(Path scratch, Scenario scenario, EcPolicy policy, int mbit, int blockMiB) {
  private static final int NODE_BLOCKS = 100;

  /** Runs it, and hands over each row as it is measured. */
  public void run(List<String> objectives, Consumer<Measurement> rows) throws IOException {
    Path written = scratch.resolve("written");
    try (Network network = new Network(scratch, scenario.nodes(policy), scenario.racks(policy))) {
      List<String> files;
      try (Daemons daemons =
          new Daemons(scratch, written, network, scenario.settings(), node -> true)) {
        EmbeddedCluster.usePolicy(daemons.fs(), policy);
        files =
            scenario.losesNode()
                ? fillNode(daemons)
                : List.of(write(daemons, "/file", ((long) blockMiB << 20) * policy.data()));
        for (String objective : scenario.losesNode() ? List.<String>of() : objectives) {
          rows.accept(measure(network, daemons, files, objective));
        }
      }
      // A rebuild moves a DataNode's blocks for good, so each objective starts from a copy.
      for (String objective : scenario.losesNode() ? objectives : List.<String>of()) {
        Path copy = scratch.resolve(objective);
        Scratch.copyCluster(written, copy);
        try (Daemons daemons =
            new Daemons(scratch, copy, network, scenario.settings(), node -> true)) {
          daemons.leaveSafeMode();
          rows.accept(measure(network, daemons, files, objective));
        }
        FileUtil.fullyDelete(copy.toFile());
      }
    }
    FileUtil.fullyDelete(written.toFile());
  }

  /** File sizes are spread evenly on a log scale, over a factor of 16. */
  private List<String> fillNode(Daemons daemons) throws IOException {
    Random random = new Random(1);
    List<String> files = new ArrayList<>();
    for (int held = 0; held < NODE_BLOCKS; ) {
      String file =
          write(
              daemons,
              "/" + files.size(),
              (long)
                  (policy.data() * (blockMiB / 4.0) * Math.pow(2, 20 - 4 * random.nextDouble())));
      files.add(file);
      held += Loss.ofFirstNode(daemons, List.of(file)).count();
    }
    return files;
  }

  private static String write(Daemons daemons, String file, long length) throws IOException {
    return daemons.write(file, length, length);
  }

  /** A DataNode in service has its classes loaded and compiled. These rebuilds see to that. */
  private void warmUp(Network network, Daemons daemons) throws IOException {
    List<String> files = new ArrayList<>();
    for (int i = 0; i < (scenario.losesNode() ? 2 * network.nodes() : 4); i++) {
      files.add(write(daemons, "/warm/" + i, (long) policy.data() << 20));
    }
    Loss loss = new Loss(daemons, files, (index, holder) -> index == 0);
    loss.report(daemons);
    loss.awaitRebuild(daemons);
    daemons.fs().delete(new org.apache.hadoop.fs.Path("/warm"), true);
  }

  private Measurement measure(
      Network network, Daemons daemons, List<String> files, String objective) throws IOException {
    daemons.useObjective(objective);
    warmUp(network, daemons);
    Loss loss =
        scenario.losesNode()
            ? Loss.ofFirstNode(daemons, files)
            : new Loss(daemons, files, (index, holder) -> index == 0);
    network.shape(mbit, 0);
    if (scenario.losesNode()) {
      daemons.kill(0);
    }
    Tasks tasks = daemons.spoorTasks();
    Gauges before = Gauges.read(network, daemons, daemons.metric("BytesRead"));
    if (!scenario.losesNode()) {
      loss.report(daemons);
    }
    loss.awaitRebuild(daemons);
    Gauges after = Gauges.read(network, daemons, 0);
    network.shape(0, 0);
    Measurement row =
        after
            .withDisk(daemons.metric("BytesRead"))
            .since(
                before,
                Optional.empty(),
                scenario,
                policy,
                objective,
                daemons,
                loss,
                daemons.spoorTasks().since(tasks));
    if (!scenario.losesNode()) {
      loss.awaitDeletion(daemons);
    }
    return row;
  }
}
