package io.spoor.cluster.versions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.wire.Message;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Real daemons beside a release that speaks another protocol, and on a Hadoop that Spoor does not
 * know.
 */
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

  /** Returns a class path on which one class has other bytes. */
  private Path patch(String name, String old, String changed) throws IOException {
    Path patch = directory.resolve("patch");
    Files.createDirectories(patch.resolve(name).getParent());
    try (InputStream in = getClass().getResourceAsStream("/" + name)) {
      String bytes = new String(in.readAllBytes(), StandardCharsets.ISO_8859_1);
      assertThat(bytes).contains(old);
      Files.writeString(
          patch.resolve(name), bytes.replace(old, changed), StandardCharsets.ISO_8859_1);
    }
    return Path.of(patch + ":" + ProcessCluster.JAR);
  }

  @Test
  void releasesThatShareNoVersionLeaveEachOtherOutAndRebuildExactly() throws Exception {
    // The version is the one constant of type long in the class file.
    String constant = "\5\0\0\0\0\0\0\0";
    Path other =
        patch(
            "io/spoor/hdfs/internal/wire/SpoorProtocol.class",
            constant + (char) Message.VERSION,
            constant + (char) 1);
    try (ProcessCluster cluster = start(other)) {
      DatanodeInfo theirs = rebuildOn(cluster, 0);
      assertThatThrownBy(() -> cluster.client.describe(theirs))
          .isInstanceOfSatisfying(
              IOException.class, e -> assertThat(NodeClient.isOtherRelease(e)).isTrue());
      // Of the three helpers that it needs, at most two are of its own release.
      DatanodeInfo ours = rebuildOn(cluster, 1);
      assertThat(cluster.metric(ours, Metric.STOCK_NO_HELPERS)).isOne();
      assertThat(cluster.metric(ours, Metric.TASKS_VERIFIED)).isOne();
      assertThat(cluster.cli().run("status").out()).contains("3 of 6 DataNodes");
      assertThat(cluster.cli().run("doctor").out()).contains("and 2 more: it runs another release");
      assertThat(cluster.cli().run("set", "objective=time").exit()).isNotZero();
      assertThat(cluster.cli().run("scrub", "/").exit()).isNotZero();
    }
  }

  @Test
  void aHadoopWithOtherInsidesRebuildsAsStock() throws Exception {
    // A private field gets another name, as it might in a later Hadoop.
    Path patched =
        patch(
            "org/apache/hadoop/hdfs/server/datanode/erasurecode/StripedReader.class",
            "liveIndices",
            "liveIndexes");
    try (ProcessCluster cluster = start(patched)) {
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
