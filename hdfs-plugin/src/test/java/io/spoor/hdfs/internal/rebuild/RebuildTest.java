package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.stream.IdleLinks;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.internal.policy.auto.LoadReport;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rebuilder's decisions, without a cluster. The right bytes come from Hadoop's own encoder. */
class RebuildTest extends RebuildFixture {
  @ParameterizedTest
  @CsvSource({"traffic, TASKS_DIRECT", "time, TASKS_RELAYED"})
  void aSoundGroup(String objective, Metric way) throws IOException {
    set("objective", objective);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(Map.of(way, 1, Metric.TASKS_VERIFIED, 1));
    assertThat(count(Metric.STOCK_BYTES)).isEqualTo(6L * BLOCK);
    assertThat(count(Metric.NETWORK_BYTES))
        .isEqualTo(traffic.total())
        .isBetween(helpers.sent.get() - 2000, helpers.sent.get())
        .isLessThan(5L * BLOCK);
  }

  @Test
  void otherRacksMergeTheirProjections() throws IOException {
    rack = index -> "/rack" + index % 3;
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(Map.of(Metric.TASKS_RELAYED, 1, Metric.TASKS_VERIFIED, 1));
  }

  @Test
  void aShortGroupWithTwoLossesOfDifferentLengths() throws IOException {
    helpers.close();
    helpers = new FakeHelpers(10, 4, 4 * CHUNK, 49L * CHUNK + 77);
    assertThat(run(order(List.of(2, 11)))).isEqualTo(8 * CHUNK);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1));
  }

  @ParameterizedTest
  @ValueSource(longs = {-1, 0, 3 * CHUNK})
  void theOthersCarryOnWithoutAHelperThatFails(long offset) throws IOException {
    helpers.diesAt.put(2, offset);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1, Metric.HELPER_FAILURES, 1));
    assertThat(helpers.blamed).containsExactly(2);
    assertThat(trusted).containsExactly(0, 3, 4, 5, 6, 7, 8, 2);
  }

  @Test
  void stockTakesOverWhenNoHelperIsSpare() throws IOException {
    helpers.diesAt.putAll(Map.of(0, 2L * CHUNK, 5, 4L * CHUNK));
    assertThat(run(order(List.of(1)))).isEqualTo(4 * CHUNK / PIECE * PIECE);
    assertCounts(
        Map.of(Metric.STOCK_MID_TASK, 1, Metric.HELPER_FAILURES, 2, Metric.TASKS_VERIFIED, 1));
    assertThat(trusted).containsExactly(2, 3, 4, 6, 7, 8, 0, 5);
  }

  @Test
  void aFailureAmongRelaysBlamesNobodyUntilTheRouteIsDirect() throws IOException {
    set("objective", "time");
    helpers.diesAt.put(7, 0L);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1, Metric.HELPER_FAILURES, 2));
    assertThat(helpers.blamed).containsExactly(7);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWrongBlockIsLeftOutAndReportedOnlyIfAsked(boolean report) throws IOException {
    set("report.wrong.helpers", report);
    spoil(4, 3 * CHUNK + 5);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(
            Metric.TASKS_DIRECT,
            1,
            Metric.TASKS_VERIFIED,
            1,
            Metric.VERIFICATION_FAILURES,
            1,
            Metric.WRONG_HELPERS,
            1));
    assertThat(trusted).containsExactly(0, 2, 3, 5, 6, 7, 8);
    verify(node, times(report ? 1 : 0))
        .reportRemoteBadBlock(
            FakeHelpers.node(4, "/rack"),
            StripedBlockUtil.constructInternalBlock(helpers.group, helpers.policy, 4));
  }

  @ParameterizedTest
  @ValueSource(strings = {"one spare", "two wrong", "silent witnesses"})
  void nothingIsWrittenWhereNoCulpritCanBeNamed(String why) {
    spoil(4, CHUNK);
    if (why.equals("two wrong")) {
      spoil(7, CHUNK + 999);
    } else if (why.equals("silent witnesses")) {
      helpers.refusesComparisons.addAll(List.of(0, 2));
    }
    Order order = why.equals("one spare") ? order(List.of(1), 8) : order(List.of(1));
    assertThatThrownBy(() -> run(order))
        .hasMessageContaining("contradict each other near offset 65536");
    assertCounts(Map.of(Metric.VERIFICATION_FAILURES, 1, Metric.INCONSISTENT_STRIPES, 1));
    assertThat(suspicions()).containsExactly(Suspect.Kind.AT_RISK);
    verify(stock).incrECInvalidReconstructionTasks();
  }

  @Test
  void twoWrongBlocksAreLocatedWithThreeToSpare() throws IOException {
    helpers.close();
    helpers = new FakeHelpers(10, 4, CHUNK, 10L * BLOCK);
    spoil(4, CHUNK);
    spoil(12, CHUNK + 999);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(
            Metric.TASKS_DIRECT,
            1,
            Metric.TASKS_VERIFIED,
            1,
            Metric.VERIFICATION_FAILURES,
            1,
            Metric.WRONG_HELPERS,
            2));
    assertThat(trusted).hasSize(11).doesNotContain(4, 12);
  }

  @Test
  void aSuspectThatFallsSilentIsNotReadAgain() throws IOException {
    spoil(4, CHUNK);
    helpers.refusesComparisons.add(4);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1, Metric.VERIFICATION_FAILURES, 1));
    assertThat(trusted).doesNotContain(4);
  }

  @Test
  void aRelayThatComputesWronglyIsBypassed() throws IOException {
    set("objective", "time");
    helpers.miscomputesAsRelay.add(3);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(Metric.TASKS_RELAYED, 1, Metric.TASKS_VERIFIED, 1, Metric.VERIFICATION_FAILURES, 1));
  }

  @Test
  void aHelperThatComputesWronglyLeavesTheRestToStock() throws IOException {
    helpers.miscomputesAt.put(3, 2L * CHUNK);
    assertThat(run(order(List.of(1)))).isEqualTo(2 * CHUNK / PIECE * PIECE);
    assertCounts(
        Map.of(
            Metric.STOCK_MID_TASK, 1, Metric.VERIFICATION_FAILURES, 1, Metric.TASKS_VERIFIED, 1));
    assertThat(trusted).hasSize(8);
  }

  @Test
  void withoutVerificationOrASpareATaskDoesNotCountAsVerified() throws IOException {
    set("verify", false);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    set("verify", true);
    rack = index -> "/rack" + index % 3;
    assertThat(run(order(List.of(1), 7, 8))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_RELAYED, 1, Metric.TASKS_UNVERIFIED, 2));
  }

  @ParameterizedTest
  @ValueSource(strings = {"dies", "is wrong", "dies among relays"})
  void theLegsStillToComeArePlannedAnewToo(String fault) throws IOException {
    helpers.close();
    helpers = new FakeHelpers(6, 3, 10 * CHUNK, 95L * CHUNK);
    set("objective", fault.contains("relays") ? "time" : "traffic");
    if (fault.startsWith("dies")) {
      helpers.diesAt.put(7, (long) CHUNK);
    } else {
      spoil(7, CHUNK);
    }
    assertThat(run(order(List.of(0)))).isEqualTo(20 * CHUNK);
    assertThat(count(Metric.TASKS_VERIFIED)).isOne();
  }

  @Test
  void autoAsksForEachRange() throws IOException {
    helpers.close();
    helpers = new FakeHelpers(6, 3, CHUNK, 6L * 50 * CHUNK);
    set("objective", "auto");

    assertThat(run(order(List.of(1)))).isEqualTo(50 * CHUNK);
    assertThat(helpers.read.values()).hasSize(8).containsOnly(50L * CHUNK);
    helpers.read.clear();

    helpers.loads.put(5, new LoadReport(1 << 30, 1e-3, 0, 0, 0));
    assertThat(run(order(List.of(1)))).isEqualTo(50 * CHUNK);
    assertThat(helpers.read).hasSizeBetween(6, 7).doesNotContainKey(5);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 2, Metric.TASKS_VERIFIED, 2));
  }

  @Test
  void theNextTaskUsesTheSameConnectionsAndBlamesNobodyForAClosedOne() throws IOException {
    idle = new IdleLinks(Duration.ofHours(1), helpers.threads, Ticker.SYSTEM);
    // One of the eight is asked, and then left out.
    set("objective", "disk");
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertThat(helpers.accepted).hasSize(8);
    helpers.accepted.get(0).close();
    helpers.accepted.get(1).close();
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertThat(helpers.accepted).hasSize(10);
    assertThat(helpers.blamed).isEmpty();
    assertCounts(Map.of(Metric.TASKS_DIRECT, 3, Metric.TASKS_VERIFIED, 3));
  }

  @Test
  void noConnectionOfAFlowThatWasCutShortServesAgain() throws IOException {
    idle = new IdleLinks(Duration.ofHours(1), helpers.threads, Ticker.SYSTEM);
    set("objective", "disk");
    try (Repair abandoned = start(order(List.of(1))).orElseThrow()) {
      assertThat(abandoned.rebuild(0, PIECE)).isTrue();
    }
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertThat(helpers.accepted).hasSize(8 + 8);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1));
  }

  @Test
  void eachReasonToLeaveATaskToStockIsCounted() throws IOException {
    Order order = order(List.of(1));
    assertThat(start(order(List.of(1), 7, 8)).orElseThrow().checksum()).isEmpty();
    assertCounts(Map.of(Metric.STOCK_NO_GAIN, 1));
    helpers.shunned.addAll(List.of(0, 2));
    assertThat(start(order).orElseThrow().checksum()).isEmpty();
    helpers.shunned.clear();
    ErasureCodingPolicy xor = new ErasureCodingPolicy(new ECSchema("xor", 6, 1), CHUNK);
    assertThat(
            start(
                new Order(
                    order.group(),
                    xor,
                    order.sources(),
                    List.of(),
                    order.lost(),
                    "/",
                    false,
                    order.origin())))
        .isEmpty();
    assertThat(count(Metric.STOCK_OTHER_CODEC)).isOne();
    when(node.getBlockAccessToken(any(), any(), any(), any()))
        .thenThrow(new NoClassDefFoundError());
    assertThat(start(order)).isEmpty();
    assertThat(health.isOff()).isTrue();
    set("enabled", false);
    assertThat(start(order)).isEmpty();
    assertCounts(
        Map.of(
            Metric.STOCK_NO_GAIN,
            1,
            Metric.STOCK_NO_HELPERS,
            1,
            Metric.STOCK_OTHER_CODEC,
            1,
            Metric.STOCK_ERROR,
            1,
            Metric.STOCK_DISABLED,
            1,
            Metric.TASKS_UNVERIFIED,
            2));
    assertThat(helpers.sent).hasValue(0);
  }

  @Test
  void aFaultOfItsOwnHandsOverUnlessASourceIsInDoubt() throws IOException {
    helpers.diesAt.put(2, 0L);
    try (Repair replanning = start(order(List.of(1))).orElseThrow()) {
      spoil(4, 0);
      try (Repair doubting = start(order(List.of(1), 2)).orElseThrow()) {
        when(node.getBlockAccessToken(any(), any(), any(), any()))
            .thenThrow(new NoClassDefFoundError());
        assertThatThrownBy(() -> doubting.rebuild(0, PIECE))
            .hasMessageContaining("cannot tell why");
        assertThat(health.isOff()).isTrue();
      }
      health.reset();
      assertThat(replanning.rebuild(0, PIECE)).isFalse();
      assertThat(health.isOff()).isTrue();
    }
  }

  @ParameterizedTest
  @CsvSource({"traffic, 8", "disk, 6", "time, 8"})
  void besideClientsEachReaderWaitsForCredit(String objective, int readers) throws IOException {
    set("objective", objective);
    activity.saw(Rank.JOBS, "disk");
    assertThat(run(order(List.of(0)))).isEqualTo(BLOCK);
    // A spare that gives only its checksums sends them together, so it must have all at once.
    assertThat(helpers.firstCredit.values())
        .hasSize(8)
        .filteredOn(chunks -> chunks < 10)
        .hasSize(readers);
    assertThat(count(Metric.TASKS_GIVING_WAY)).isOne();
    assertThat(courtesy.isGivingWay()).isFalse();
  }
}
