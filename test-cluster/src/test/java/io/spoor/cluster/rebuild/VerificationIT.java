package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Past;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Blocks that are wrong under valid checksums, with Hadoop's own validation setting on. */
@SharedCluster.Use
class VerificationIT {
  private static final int LENGTH = 6 * 3_000_000;
  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
    validate(true);
    for (DataNode node : fixture.cluster.mini().getDataNodes()) {
      fixture.cluster.set(node, "verify", false);
    }
  }

  @AfterAll
  static void stopValidating() {
    validate(false);
  }

  /** Hadoop reads this setting for each task. */
  private static void validate(boolean on) {
    fixture
        .cluster
        .mini()
        .getDataNodes()
        .forEach(
            node ->
                node.getConf()
                    .setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, on));
  }

  @Test
  void validationKeepsTheSavingAndStillCatchesABadCopy() throws Exception {
    InjectedOrder order = fixture.order(fixture.write("RS-6-3", LENGTH), 0);
    ClusterFixture.Outcome outcome = fixture.run(order).endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
    // Frames and fingerprints add under half a percent to 32 bits in 48.
    assertThat((double) outcome.of(Metric.NETWORK_BYTES))
        .isLessThan(outcome.of(Metric.STOCK_BYTES) * 32 / 48.0 * 1.005);

    DataNodeFaultInjector original = DataNodeFaultInjector.get();
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void badDecoding(ByteBuffer[] outputs) {
            outputs[0].put(5, (byte) ~outputs[0].get(5));
          }
        });
    try {
      assertThat(fixture.run(order).exact()).isFalse();
    } finally {
      DataNodeFaultInjector.set(original);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"traffic", "time"})
  void oneWrongHelperIsLeftOutWhereStockWritesAWrongBlock(String objective) throws Exception {
    Group group = fixture.write("RS-6-3", LENGTH);
    InjectedOrder order = fixture.order(group, 0);
    fixture.invert(group, 2, 1_500_000, true);
    long corrupt = fixture.cluster.mini().getNamesystem().getCorruptECBlockGroups();
    ClusterFixture.Outcome outcome = fixture.run(order, objective, () -> null);
    assertThat(outcome.exact()).isTrue();
    assertThat(List.of(outcome.of(Metric.WRONG_HELPERS), outcome.of(Metric.TASKS_VERIFIED)))
        .containsOnly(1L);

    fixture.cluster.set(order.rebuilder(), "enabled", false);
    order.start();
    order.finish();
    assertThat(order.isWritten(0) && !order.isExact(fixture.cluster))
        .as("stock finalizes a wrong block")
        .isTrue();
    order.undo();
    fixture.cluster.set(order.rebuilder(), "enabled", true);

    assertThat(fixture.cluster.mini().getNamesystem().getCorruptECBlockGroups()).isEqualTo(corrupt);
    fixture.cluster.set(order.rebuilder(), "report.wrong.helpers", true);
    assertThat(fixture.run(order).exact()).isTrue();
    await()
        .until(
            () -> fixture.cluster.mini().getNamesystem().getCorruptECBlockGroups() == corrupt + 1);
    fixture.cluster.set(order.rebuilder(), "report.wrong.helpers", false);
  }

  @ParameterizedTest
  @CsvSource({
    "zeros6 rebuild0, auto",
    "zeros6 rebuild0, disk",
    "noise1 rebuild6, disk",
    "noise1 rebuild6, traffic"
  })
  void blocksThatStockHasRebuiltFromAWrongOneOutvoteNothing(String events, String objective)
      throws Exception {
    Group group = new Past(fixture, fixture.write("RS-6-3-64k", 6 << 20)).play(events);
    ClusterFixture.Outcome outcome =
        fixture.run(
            InjectedOrder.of(fixture.cluster, group, List.of(8), List.of(7)),
            objective,
            () -> null);
    assertThat(outcome.exact()).isFalse();
    assertThat(List.of(outcome.of(Metric.INCONSISTENT_STRIPES), outcome.of(Metric.WRONG_HELPERS)))
        .containsExactly(1L, 0L);
  }

  @Test
  void aSmallFileIsNotRebuiltFromZeroedParity() throws Exception {
    Group group = new Past(fixture, fixture.write("RS-6-3-64k", 50_000)).play("zeros6");
    ClusterFixture.Outcome outcome =
        fixture.run(fixture.order(group, 0), "auto", () -> null).endedAs(Metric.TASKS_DIRECT);
    assertThat(List.of(outcome.of(Metric.WRONG_HELPERS), outcome.of(Metric.TASKS_VERIFIED)))
        .containsOnly(1L);
  }

  @Test
  void withoutACulpritNothingIsWritten() throws Exception {
    Group group = fixture.write("RS-6-3", LENGTH);
    fixture.invert(group, 2, 100_000, true);
    ClusterFixture.Outcome oneSpare = fixture.run(fixture.order(group, 0, 8));
    fixture.invert(group, 7, 100_000, true);
    ClusterFixture.Outcome twoWrong = fixture.run(fixture.order(group, 0));
    for (ClusterFixture.Outcome outcome : List.of(oneSpare, twoWrong)) {
      assertThat(outcome.exact()).isFalse();
      assertThat(List.of(outcome.of(Metric.INCONSISTENT_STRIPES), outcome.of(Metric.WRONG_HELPERS)))
          .containsExactly(1L, 0L);
    }
  }
}
