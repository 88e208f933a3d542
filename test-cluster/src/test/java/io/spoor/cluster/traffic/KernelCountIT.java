package io.spoor.cluster.traffic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Meter;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Shards;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Holds the byte counts that all other tests trust to the kernel's. The profile "kernel" runs it in
 * a network namespace of its own, where nothing else uses the loopback interface.
 */
@Tag("kernel")
@SharedCluster.Use
class KernelCountIT {
  private static final int MIB = 1 << 20;
  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws IOException {

    assertThat(System.getenv("SPOOR_OWN_NETWORK")).as("run it with -Pkernel").isEqualTo("true");
    fixture = SharedCluster.get();
  }

  /** Returns the least of a few readings, since the cluster's own heartbeats add to some. */
  private static Meter cost(InjectedOrder order, String objective) throws Exception {
    fixture.cluster.set(order.rebuilder(), "objective", objective.replace("stock", "auto"));
    fixture.cluster.set(order.rebuilder(), "enabled", !objective.equals("stock"));
    List<Meter> costs = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      Meter before = Meter.read(fixture.cluster);
      // Asking for Spoor's counts is traffic too, so the kernel's is read inside.
      long start = Meter.loopback();
      order.start();
      order.finish();
      long kernel = Meter.loopback() - start;
      await()
          .pollInterval(Duration.ofMillis(5))
          .until(
              () ->
                  fixture.cluster.mini().getDataNodes().stream()
                      .allMatch(node -> node.getXceiverCount() == 0));
      Meter own = Meter.read(fixture.cluster).since(before);
      costs.add(new Meter(own.networkBytes(), kernel, own.writtenBytes(), own.diskBytes(), 0));
      assertThat(order.isExact(fixture.cluster)).isTrue();
      order.undo();
    }
    fixture.cluster.set(order.rebuilder(), "enabled", true);
    return Collections.min(costs, Comparator.comparingLong(Meter::wireBytes));
  }

  @ParameterizedTest
  @CsvSource({"RS-3-2,3,2.3", "RS-6-3,6,4.2", "RS-10-4,10,6.45"})
  void theKernelCountsAThirdFewerBytesAndSoDoesSpoor(String policy, int k, double blocks)
      throws Exception {
    InjectedOrder order = fixture.order(fixture.write(policy, 8L * k * MIB), 1);
    assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.TASKS_VERIFIED)).isOne();
    // Not auto, whose plan depends on how busy the processors are.
    Meter spoor = cost(order, "traffic");
    Meter stock = cost(order, "stock");
    assertThat(spoor.wireBytes() / 8.0 / MIB).isBetween(k / 2.0, blocks);
    assertThat(stock.wireBytes() / 8.0 / MIB).isBetween(k + 0.0, k + 0.3);
    for (Meter cost : List.of(spoor, stock)) {
      assertThat((double) cost.wireBytes() / cost.networkBytes())
          .as("%s", cost)
          .isBetween(1.0, 1.03);
    }
    // Relays connect every two helpers, and send in smaller packets.
    Meter relayed = cost(order, "time");
    assertThat((double) relayed.wireBytes() / relayed.networkBytes()).isBetween(1.0, 1.1);
  }

  @ParameterizedTest
  @ValueSource(ints = {140_000, 400_000, 2_000_000})
  void smallFilesCostNoMoreThanStockWithTheirConnections(int length) throws Exception {
    InjectedOrder order = fixture.order(fixture.write("RS-6-3-64k", length), 0);
    fixture.run(order).endedAs(Metric.TASKS_DIRECT);
    assertThat(cost(order, "auto").wireBytes())
        .isLessThanOrEqualTo(cost(order, "stock").wireBytes());
  }

  @Test
  void aScrubMovesUnderOnePercentOfWhatItReads() throws IOException {
    fixture.write("/scrubbed", "RS-6-3", 60_000_000);
    long before = Meter.loopback();
    JsonNode report = fixture.cli().expect(0, "scrub /scrubbed --json").json();
    long moved = Meter.loopback() - before;
    assertThat(moved)
        .isBetween(report.get("networkBytes").asLong(), report.get("diskBytes").asLong() / 100);
  }

  /** The kernel's count, less the rebuilt shards, which go to their DataNodes once. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"hermitian:64,40|144", "tower:48,30|152", "rs:255,127|254 506 752"})
  void whatMovesIsWithinFivePercentOfThePlan(String code, String bits, @TempDir Path work)
      throws IOException {
    Shards shards = Shards.encode(fixture, work, 256 << 20, "--replication 1 --code " + code);
    String[] planned = bits.split(" ");
    for (int losses = 1; losses <= planned.length; losses++) {
      shards.delete(Arrays.copyOf(new int[] {1, 2, 77}, losses));
      long before = Meter.loopback();
      JsonNode report = shards.run(0, "repair --missing");
      long moved = Meter.loopback() - before - losses * report.get("shardBytes").asLong();
      System.out.printf(
          "TRAFFIC %s, %d lost: %s bits, %s planned, %s reported, %d counted%n",
          code,
          losses,
          report.get("bitsPerByte"),
          report.get("plannedBytes"),
          report.get("movedBytes"),
          moved);
      assertThat(report.get("bitsPerByte").asText()).isEqualTo(planned[losses - 1]);
      assertThat(moved / report.get("plannedBytes").asDouble()).isBetween(1.0, 1.05);
      assertThat(moved / report.get("movedBytes").asDouble()).isBetween(1.0, 1.05);
    }
    fixture.cluster.fs().delete(shards.path(0).getParent(), true);
  }
}
