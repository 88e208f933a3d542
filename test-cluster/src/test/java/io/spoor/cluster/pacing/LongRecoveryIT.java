package io.spoor.cluster.pacing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Balancing;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.Stored;
import io.spoor.hdfs.internal.metrics.Metric;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.server.balancer.ExitStatus;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A DataNode dies with more blocks than the NameNode's queues hold. */
@Tag("slow")
class LongRecoveryIT {
  /** Writes so many groups, loses a DataNode, and returns the metrics of the recovery. */
  private static Map<Metric, Long> recover(LongRecovery recovery, String policy, int groups)
      throws Exception {
    recovery.write("/file", policy, groups);
    Stored.of(recovery.cluster, recovery.cluster.fs(), "/file").lose(0);
    Map<Metric, Long> metrics = recovery.cluster.metrics();
    assertThat(metrics.get(Metric.ORDERS)).isGreaterThan(200);
    return metrics;
  }

  private static double verifiedShare(Map<Metric, Long> metrics) {
    return (double) metrics.get(Metric.TASKS_VERIFIED) / metrics.get(Metric.ORDERS);
  }

  @Test
  void withThePolicyGroupsWaitForRoomAndAllAreVerified() throws Exception {
    try (LongRecovery recovery = new LongRecovery(true, 11, 1)) {
      Map<Metric, Long> metrics = recover(recovery, "RS-6-3", 400);
      assertThat(verifiedShare(metrics)).as("%s", metrics).isGreaterThanOrEqualTo(0.99);
      assertThat(metrics.get(Metric.NETWORK_BYTES))
          .isLessThan(metrics.get(Metric.STOCK_BYTES) * 4 / 5);
      // JMX shows figures that are up to ten seconds old.
      await().atMost(Duration.ofSeconds(30)).until(() -> LongRecovery.metric("HeldForTargets") > 0);
      assertThat(LongRecovery.metric("Faults")).isZero();
      assertThat(recovery.fixture.cli().run("doctor").out())
          .contains("The NameNode paces rebuilds")
          .doesNotContain("short of sources");
    }
  }

  @Test
  void withoutItTheRebuildersFindTheBusyHoldersAndKeepTheSaving() throws Exception {
    try (LongRecovery recovery = new LongRecovery(false, 7, 1)) {
      // A round orders 120 blocks. The second can follow the heartbeats and find no queue full, so
      // there must be enough for a third and a fourth.
      Map<Metric, Long> metrics = recover(recovery, "RS-3-2", 600);
      assertThat(metrics.get(Metric.ORDERS_SHORT_OF_SOURCES))
          .isGreaterThan(metrics.get(Metric.ORDERS) / 10);
      assertThat(verifiedShare(metrics)).as("%s", metrics).isGreaterThanOrEqualTo(0.99);
      assertThat(metrics.get(Metric.NETWORK_BYTES))
          .isLessThan(metrics.get(Metric.STOCK_BYTES) * 4 / 5);
      Cli cli = recovery.fixture.cli();
      assertThat(cli.expect(0, "status").out()).doesNotContain("short of sources");
      assertThat(cli.expect(1, "doctor").out())
          .doesNotContain("short of sources")
          .contains("measured in their last");
      JsonNode pacing = cli.expect(1, "doctor --json").json().get("pacing");
      assertThat(pacing.get("active").asBoolean()).isFalse();
      assertThat(pacing.get("multiplier").asInt()).as("five a second at most").isBetween(1, 4);
    }
  }

  @Test
  void besideReplicasRacksSeveralLossesDecommissioningAndTheBalancer() throws Exception {
    try (LongRecovery recovery = new LongRecovery(true, 15, 3)) {
      EmbeddedCluster cluster = recovery.cluster;
      DistributedFileSystem fs = cluster.fs();
      recovery.write("/wide", "RS-6-3", 120);
      recovery.write("/narrow", "RS-3-2", 60);
      Path replicated = new Path("/replicated");
      Noise.write(
          fs.createFile(replicated).replication((short) 3).blockSize(4096).build(), 200 * 4096);
      String replicas = Digests.of(fs.open(replicated));
      Stored stored = Stored.of(cluster, fs, "/wide", "/narrow");
      List<DataNode> nodes = List.copyOf(cluster.mini().getDataNodes());
      Decommissioning leaving = new Decommissioning(cluster, fs, 0);
      leaving.leave(nodes.get(2).getDatanodeId());
      cluster.kill(nodes.subList(0, 2));

      assertThat(leaving.fsck()).contains("HEALTHY");
      assertThat(Balancing.run(cluster.mini().getConfiguration(0)))
          .isEqualTo(ExitStatus.SUCCESS.getExitCode());
      await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> cluster.mini().getNamesystem().getNumDecomLiveDataNodes() == 1);
      stored.assertHealed();
      await()
          .atMost(Duration.ofSeconds(30))
          .untilAsserted(
              () ->
                  assertThat(leaving.fsck())
                      .contains(
                          "Under-replicated blocks: 0 ",
                          "Under-erasure-coded block groups: 0 ",
                          "Unsatisfactory placement block groups: 0 "));
      assertThat(Digests.of(fs.open(replicated))).isEqualTo(replicas);
      assertThat(cluster.spoorTasks()).isGreaterThan(50);
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () ->
                  LongRecovery.metric("GivenAsCopies") > 0
                      && LongRecovery.metric("Redirected") > 0);
      assertThat(LongRecovery.metric("Faults")).isZero();
    }
  }
}
