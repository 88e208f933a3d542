package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Healthy rebuilds of data that Hadoop's own client and coders wrote. */
@SharedCluster.Use
class RebuildIT {
  private static final int MIB = 1 << 20;
  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
  }

  /** KernelCountIT holds these counts to the kernel's. */
  @ParameterizedTest
  @CsvSource({"RS-3-2,3,2.3", "RS-6-3,6,4.2", "RS-10-4,10,6.45"})
  void aThirdFewerBytesMove(String policy, int k, double blocks) throws Exception {
    InjectedOrder order = fixture.order(fixture.write(policy, 2L * k * MIB), 1);
    ClusterFixture.Outcome outcome = fixture.run(order).endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
    assertThat(outcome.of(Metric.NETWORK_BYTES) / 2.0 / MIB).isBetween(k / 2.0, blocks);
    assertThat(outcome.of(Metric.STOCK_BYTES)).isEqualTo(2L * k * MIB);
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 3000, 70_000, 140_000, 400_000, 2_000_000})
  void smallFilesAreVerifiedAndCostAtMostSomeFramesMoreThanStock(int length) throws Exception {
    InjectedOrder order = fixture.order(fixture.write("RS-6-3-64k", length), 0);
    ClusterFixture.Outcome outcome = fixture.run(order).endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
    assertThat(outcome.of(Metric.NETWORK_BYTES))
        .isLessThan(outcome.of(Metric.STOCK_BYTES) + (length > 3000 ? 0 : 200));
  }

  @ParameterizedTest
  @CsvSource({
    "RS-6-3-64k,1000001",
    "RS-6-3-64k,786433",
    "RS-6-3-64k,1179647",
    "RS-3-2-1k,500123",
    "RS-10-4-3k,2000000",
    "RS-LEGACY-6-3-64k,900000",
    "BRS-10-5-64k,3000000",
    "BRS-8-8-128k,1500000",
    "RS-12-4-64k,1700000",
    "RS-10-4-1024k,3500000"
  })
  void everyBlockOfAnUnevenGroup(String policy, int length) throws Exception {
    Group group = fixture.write(policy, length);
    for (int lost : group.holders().keySet()) {
      fixture.run(fixture.order(group, lost)).endedAs(Metric.TASKS_DIRECT);
    }
  }

  @ParameterizedTest
  @CsvSource({"2, 4, 13, 49", "2, 0 1 12, 13, 49", "9 11, '', 12, 76", "0 5 13, '', 11, 80"})
  void busyHelpersAreFoundAndSeveralLossesVerified(String lost, String busy, int helpers, int bits)
      throws Exception {
    long block = 30 * 65_536;
    Group group = fixture.write("RS-10-4-64k", 10 * block);
    ClusterFixture.Outcome outcome =
        fixture
            .run(InjectedOrder.of(fixture.cluster, group, indices(lost), indices(busy)))
            .endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
    // Where projections gain nothing, the spare gives only its stored checksums.
    assertThat(outcome.of(Metric.HELPER_DISK_BYTES)).isEqualTo((bits == 80 ? 10 : helpers) * block);
    // Each frame adds 20 bytes.
    assertThat(outcome.of(Metric.NETWORK_BYTES)).isEqualTo(block * bits / 8 + 30 * helpers * 20);
  }

  private static List<Integer> indices(String words) {
    return Arrays.stream(words.split(" "))
        .filter(word -> !word.isEmpty())
        .map(Integer::valueOf)
        .toList();
  }

  @Test
  void whatCannotGainRunsAsStock() throws Exception {
    Group group = fixture.write("RS-6-3", 12 * MIB);
    assertThat(
            fixture
                .run(fixture.order(group, 0, 1, 8))
                .endedAs(Metric.STOCK_NO_GAIN)
                .of(Metric.STREAMS_SERVED))
        .isZero();

    fixture
        .run(fixture.order(fixture.write("XOR-2-1-1024k", 3 * MIB), 0))
        .endedAs(Metric.STOCK_OTHER_CODEC);
  }

  @Test
  void timeSendsTheRebuilderOneBlockAndReadsEachHelperOnce() throws Exception {
    Group group = fixture.write("BRS-10-4", 80 * MIB);
    long before = fixture.cluster.stockCounter("ecReconstructionBytesRead");
    ClusterFixture.Outcome outcome =
        fixture.run(fixture.order(group, 3), "time", () -> null).endedAs(Metric.TASKS_RELAYED);
    assertThat((fixture.cluster.stockCounter("ecReconstructionBytesRead") - before) / 8.0 / MIB)
        .isBetween(1.0, 1.005);
    assertThat(outcome.of(Metric.HELPER_DISK_BYTES)).isEqualTo(13 * 8 * MIB);
    assertThat(outcome.of(Metric.NETWORK_BYTES))
        .isLessThan(outcome.of(Metric.STOCK_BYTES) * 70 / 100);
    fixture
        .run(
            InjectedOrder.of(fixture.cluster, group, List.of(3), List.of(0, 1, 2)),
            "time",
            () -> null)
        .endedAs(Metric.TASKS_RELAYED);
    fixture.run(fixture.order(group, 3, 12), "time", () -> null).endedAs(Metric.TASKS_RELAYED);
  }

  @Test
  void racksMergeBeforeTheyCross() throws Exception {
    Group group = fixture.write("RS-6-3", 12 * MIB);
    group.holders().forEach((index, node) -> node.setNetworkLocation("/rack" + index / 3));
    long before = fixture.cluster.stockCounter("ecReconstructionBytesRead");
    fixture.run(fixture.order(group, 4)).endedAs(Metric.TASKS_RELAYED);
    // Two projections of half a block from its own rack, and one block from each of the others.
    assertThat((fixture.cluster.stockCounter("ecReconstructionBytesRead") - before) / 2.0 / MIB)
        .isBetween(2.5, 3.3);
  }

  @Tag("slow")
  @Test
  void manyTasksRelayThroughEachOther() throws Exception {
    List<InjectedOrder> orders = new ArrayList<>();
    for (int i = 0; i < 12; i++) {
      orders.add(fixture.order(fixture.write("RS-6-3", 18 * MIB), i % 9));
      fixture.cluster.set(orders.get(i).rebuilder(), "objective", "time");
    }
    long before = fixture.cluster.metrics().get(Metric.TASKS_RELAYED);
    orders.forEach(InjectedOrder::start);
    for (InjectedOrder order : orders) {
      order.finish();
      assertThat(order.isExact(fixture.cluster)).isTrue();
    }
    assertThat(fixture.settle().get(Metric.TASKS_RELAYED) - before).isEqualTo(12);
  }

  @Test
  void bothThrottlesAreChargedWithRealBytes() throws Exception {
    InjectedOrder order = fixture.order(fixture.write("RS-6-3", 24 * MIB), 0);
    AtomicLong read = count(order.rebuilder(), "ecReconstuctReadThrottler");
    AtomicLong written = count(order.rebuilder(), "ecReconstuctWriteThrottler");
    long moved = fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.NETWORK_BYTES);
    // Hadoop charges before it reads, so the last piece goes free.
    assertThat(read.get()).isBetween(moved - 6 * 65_536, moved);
    assertThat(written).hasValue(4 * MIB);
  }

  private static AtomicLong count(DataNode node, String throttler)
      throws ReflectiveOperationException {
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Arrays.stream(DataNode.class.getDeclaredFields())
            .anyMatch(field -> field.getName().equals(throttler)),
        "Hadoop 3.3 has no throttles");
    AtomicLong charged = new AtomicLong();
    ClusterFixture.field(DataNode.class, throttler)
        .set(
            node,
            new DataTransferThrottler(1) {
              @Override
              public synchronized void throttle(long bytes) {
                charged.addAndGet(bytes);
              }
            });
    return charged;
  }
}
