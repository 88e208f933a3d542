package io.spoor.cluster.versions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.move.Targets;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real daemons beside earlier releases of Spoor, and on a Hadoop that Spoor does not know. */
@Tag("versions")
class OtherVersionsIT {
  @TempDir Path directory;
  private int files;

  private ProcessCluster start(Path even) throws Exception {
    List<Path> jars =
        IntStream.range(0, 6).mapToObj(i -> i % 2 == 0 ? even : ProcessCluster.JAR).toList();
    ProcessCluster cluster =
        new ProcessCluster(
            directory, System.getProperty("java.home"), jars, EmbeddedCluster.configuration(true));
    cluster.fs.enableErasureCodingPolicy("RS-3-2-1024k");
    return cluster;
  }

  /** Loses a block that only an even or only an odd DataNode can take, and returns that one. */
  private DatanodeInfo rebuildOn(ProcessCluster cluster, int parity) throws IOException {
    return cluster.loseAndCompare(writeWithSpare(cluster, parity), 1).holder(1);
  }

  private String writeWithSpare(ProcessCluster cluster, int parity) throws IOException {
    while (true) {
      String file = "/" + files++;
      Noise.write(
          cluster
              .fs
              .createFile(new org.apache.hadoop.fs.Path(file))
              .ecPolicyName("RS-3-2-1024k")
              .build(),
          (6 << 20) + 3 * files);
      await().until(() -> EmbeddedCluster.groups(cluster.fs, file).get(0).isWhole());
      Group group = EmbeddedCluster.groups(cluster.fs, file).get(0);
      int spare = 0 + 1 + 2 + 3 + 4 + 5;
      for (DatanodeInfo holder : group.holders().values()) {
        spare -= cluster.number(holder);
      }
      if (spare % 2 == parity) {
        return file;
      }
    }
  }

  /** The kept jar lacks the libraries that it bundled, which today's has unchanged. */
  private Path released(String version) throws IOException {
    Path jar =
        Files.copy(
            ProcessCluster.CHECKOUT.resolve("compatibility/spoor-" + version + ".jar"),
            directory.resolve("old.jar"));
    try (var old = FileSystems.newFileSystem(jar);
        var today = FileSystems.newFileSystem(ProcessCluster.JAR);
        Stream<Path> bundled = Files.walk(today.getPath("io/spoor/shaded"))) {
      for (Path entry : bundled.toList()) {
        Files.copy(entry, old.getPath(entry.toString()));
      }
    }
    return jar;
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1.0", "0.2.0"})
  void anEarlierReleaseAndThisOneRebuildWithEachOthersHelp(String version) throws Exception {
    try (ProcessCluster cluster = start(released(version))) {
      // First each side has its own default objective.
      for (Metric way : List.of(Metric.TASKS_VERIFIED, Metric.TASKS_RELAYED)) {
        for (int parity = 0; parity < 2; parity++) {
          DatanodeInfo rebuilder = rebuildOn(cluster, parity);
          assertThat(cluster.client.describe(rebuilder).version())
              .isEqualTo(parity == 0 ? version : System.getProperty("spoor.version"));
          assertThat(cluster.metric(rebuilder, way)).isPositive();
          assertThat(cluster.metric(rebuilder, Metric.TASKS_VERIFIED)).isPositive();
          assertThat(cluster.metric(rebuilder, Metric.HELPER_FAILURES)).isZero();
          assertThat(cluster.metric(rebuilder, Metric.NETWORK_BYTES))
              .isLessThan(cluster.metric(rebuilder, Metric.STOCK_BYTES) * 9 / 10);
        }
        cluster.cli().expect(0, "set objective=time");
      }
      // Helpers of earlier releases cannot give stored checksums, so the spare reads its block.
      cluster.cli().expect(0, "set objective=disk");
      long verified = verifiedTasks(cluster);
      rebuildOn(cluster, 1);
      assertThat(verifiedTasks(cluster)).isGreaterThan(verified);
      cluster.cli().expect(0, "scrub /");
      assertThat(cluster.cli().run("status").out()).contains("6 of 6 DataNodes");
      assertThat(cluster.cli().run("doctor").out()).contains("different versions");
      if (!version.equals("0.1.0")) {
        moveOntoEachRelease(cluster);
      }
    }
  }

  private static long verifiedTasks(ProcessCluster cluster) throws IOException {
    long sum = 0;
    for (DatanodeInfo node : cluster.fs.getDataNodeStats()) {
      sum += cluster.metric(node, Metric.TASKS_VERIFIED);
    }
    return sum;
  }

  /** Gives the orders of drain to a DataNode of each release. */
  private void moveOntoEachRelease(ProcessCluster cluster) throws Exception {
    for (int parity = 0; parity < 2; parity++) {
      String file = writeWithSpare(cluster, parity);
      Group group = cluster.awaitRest(file);
      DatanodeInfo target =
          Arrays.stream(cluster.fs.getDataNodeStats())
              .filter(node -> !group.holders().containsValue(node))
              .findAny()
              .orElseThrow();
      LocatedGroup located =
          LocatedGroup.of(file, cluster.fs.getClient().getLocatedFileInfo(file, false), 0);
      assertThat(cluster.client.transfers(target).blocks()).isEmpty();
      MoveOutcome outcome =
          new BlockMover(cluster.client, new Targets(cluster.fs, Ticker.SYSTEM), Ticker.SYSTEM)
              .move(new Move(located, 1, group.holder(1), Set.of()), List.of());
      assertThat(outcome)
          .isEqualTo(new MoveOutcome(MoveOutcome.Reason.MOVED, Optional.of(target), ""));
      assertThat(cluster.metric(target, Metric.DRAINED_BLOCKS)).isOne();
    }
  }

  @Test
  void aHadoopWithOtherInsidesRebuildsAsStock() throws Exception {
    String name = "org/apache/hadoop/hdfs/server/datanode/erasurecode/StripedReader.class";
    Path patch = directory.resolve("patch");
    Files.createDirectories(patch.resolve(name).getParent());
    try (InputStream in = getClass().getResourceAsStream("/" + name)) {
      // A private field gets another name, as it might in a later Hadoop.
      Files.writeString(
          patch.resolve(name),
          new String(in.readAllBytes(), StandardCharsets.ISO_8859_1)
              .replace("liveIndices", "liveIndexes"),
          StandardCharsets.ISO_8859_1);
    }
    try (ProcessCluster cluster = start(Path.of(patch + ":" + ProcessCluster.JAR))) {
      DatanodeInfo stock = rebuildOn(cluster, 0);
      assertThat(cluster.metric(stock, Metric.STOCK_BYTES)).isZero();
      assertThat(
              cluster
                  .log("dn" + cluster.number(stock))
                  .lines()
                  .filter(line -> line.contains("liveIndices")))
          .singleElement()
          .asString()
          .contains("cannot rebuild", "as stock HDFS");
      assertThat(cluster.cli().run("doctor").out()).contains("and 2 more: Spoor cannot rebuild");
      // Such a DataNode still helps the others.
      DatanodeInfo usual = rebuildOn(cluster, 1);
      assertThat(cluster.metric(usual, Metric.TASKS_VERIFIED)).isOne();
    }
  }
}
