package io.spoor.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.hdfs.internal.config.Metric;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Real daemons beside the last release of Spoor, and on a Hadoop that Spoor does not know. */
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
        return cluster.loseAndCompare(file, 1).holder(1);
      }
    }
  }

  /** The kept jar lacks the libraries that it bundled, which today's has unchanged. */
  private Path released() throws IOException {
    Path jar =
        Files.copy(
            ProcessCluster.CHECKOUT.resolve("compatibility/spoor-0.1.0.jar"),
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

  @Test
  void theLastReleaseAndThisOneRebuildWithEachOthersHelp() throws Exception {
    try (ProcessCluster cluster = start(released())) {
      // First each side has its own default objective.
      for (Metric way : List.of(Metric.TASKS_VERIFIED, Metric.TASKS_RELAYED)) {
        for (int parity = 0; parity < 2; parity++) {
          DatanodeInfo rebuilder = rebuildOn(cluster, parity);
          assertThat(cluster.client.describe(rebuilder).version())
              .isEqualTo(parity == 0 ? "0.1.0" : System.getProperty("spoor.version"));
          assertThat(cluster.metric(rebuilder, way)).isPositive();
          assertThat(cluster.metric(rebuilder, Metric.TASKS_VERIFIED)).isPositive();
          assertThat(cluster.metric(rebuilder, Metric.HELPER_FAILURES)).isZero();
          assertThat(cluster.metric(rebuilder, Metric.NETWORK_BYTES))
              .isLessThan(cluster.metric(rebuilder, Metric.STOCK_BYTES) * 9 / 10);
        }
        assertThat(cluster.spoor("set objective=time").exit()).isZero();
      }
      assertThat(cluster.spoor("scrub /").exit()).isZero();
      assertThat(cluster.spoor("status").out()).contains("6 of 6 DataNodes");
      assertThat(cluster.spoor("doctor").out()).contains("different versions");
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
      assertThat(cluster.spoor("doctor").out()).contains("and 2 more: Spoor cannot rebuild");
      // Such a DataNode still helps the others.
      DatanodeInfo usual = rebuildOn(cluster, 1);
      assertThat(cluster.metric(usual, Metric.TASKS_VERIFIED)).isOne();
    }
  }
}
