package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.bridge.BadBlockReporter;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.bridge.Traffic;
import io.spoor.hdfs.internal.config.Health;
import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.config.Metrics;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.wire.LoadReport;
import io.spoor.policy.Leg;
import io.spoor.policy.RepairPolicy;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.datatransfer.TrustedChannelResolver;
import org.apache.hadoop.hdfs.protocol.datatransfer.sasl.SaslDataTransferClient;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The rebuilder's decisions, without a cluster. The right bytes come from Hadoop's own encoder. */
class RebuildTest {
  private static final int CHUNK = Leg.CHUNK;
  private static final int BLOCK = 10 * CHUNK;
  private static final int PIECE = 50_000;

  private final DataNode node = mock(DataNode.class);
  private final DataNodeMetrics stock = mock(DataNodeMetrics.class);
  private final Metrics metrics = new Metrics();
  private final Health health = new Health();
  private final Configuration conf = new Configuration(false);
  private final LinkMeter meter = new LinkMeter();
  private final LoadEstimator estimator =
      new LoadEstimator(meter, new LimitLog(metrics, Duration.ofSeconds(3), System::nanoTime));
  private FakeHelpers helpers;
  private IntFunction<String> rack = index -> "/rack";
  private List<Integer> trusted;
  private Traffic traffic = Traffic.NONE;

  @BeforeEach
  void start() throws IOException {
    helpers = new FakeHelpers(6, 3, CHUNK, 6L * BLOCK);
    when(node.getMetrics()).thenReturn(stock);
    when(node.getBlockAccessToken(any(), any(), any(), any())).thenReturn(new Token<>());
    set("objective", "traffic");
  }

  @AfterEach
  void nothingLeaks() throws IOException {
    try (FakeHelpers closing = helpers) {
      assertThat(
              List.of(
                  count(Metric.OPEN_TASKS),
                  count(Metric.BUFFER_BYTES),
                  meter.receiving().left(),
                  meter.fromOtherRacks().left()))
          .containsOnly(0L);
      await()
          .pollInterval(Duration.ofMillis(2))
          .atMost(Duration.ofSeconds(5))
          .until(() -> closing.open.get() == 0);
    }
  }

  private void set(String key, Object value) {
    conf.set(Settings.PREFIX + key, value.toString());
  }

  private long count(Metric metric) {
    return metrics.snapshot().get(metric.label());
  }

  /** Asserts these counts of how tasks went, and zero for the rest. */
  private void assertCounts(Map<Metric, Integer> expected) {
    for (Metric metric : EnumSet.range(Metric.TASKS_DIRECT, Metric.INCONSISTENT_STRIPES)) {
      assertThat(count(metric))
          .as("%s in %s", metric, metrics.snapshot())
          .isEqualTo((long) expected.getOrDefault(metric, 0));
    }
  }

  private Order order(List<Integer> lost, Integer... busy) {
    List<Holder> sources =
        IntStream.range(0, helpers.blocks.length)
            .filter(i -> !lost.contains(i) && !List.of(busy).contains(i) && helpers.length(i) > 0)
            .mapToObj(i -> new Holder(i, FakeHelpers.node(i, rack.apply(i))))
            .toList();
    return new Order(helpers.group, helpers.policy, sources, lost, rack.apply(lost.get(0)), false);
  }

  private Optional<Repair> start(Order order) {
    Connector connector =
        new Connector(
            new SaslDataTransferClient(conf, null, new TrustedChannelResolver()),
            block -> () -> null,
            false,
            Duration.ofSeconds(20),
            helpers.threads);
    return new RebuildContext(
            node,
            () -> Settings.read(conf),
            metrics,
            health,
            new BadBlockReporter(node, Runnable::run),
            new RepairPolicy(),
            connector,
            helpers,
            estimator)
        .start(order);
  }

  /** Plays Hadoop's loop, checks every piece, and returns the offset that Spoor reached. */
  private int run(Order order) throws IOException {
    int end = order.lost().stream().mapToInt(helpers::length).max().orElseThrow();
    try (Repair repair = start(order).orElseThrow()) {
      assertThat(repair.checksum().getBytesPerChecksum()).isEqualTo(1024);
      assertThat(count(Metric.OPEN_TASKS)).isOne();
      assertThat(count(Metric.BUFFER_BYTES)).isGreaterThan(CHUNK);
      int at = 0;
      for (; at < end && repair.rebuild(at, Math.min(PIECE, end - at)); at += PIECE) {
        traffic = traffic.plus(repair.takeTraffic());
        for (int index : order.lost()) {
          int length = Math.max(0, Math.min(PIECE, helpers.length(index) - at));
          assertThat(repair.piece(index).remaining()).isEqualTo(Math.min(PIECE, end - at));
          assertThat(repair.piece(index).limit(length))
              .isEqualTo(ByteBuffer.wrap(helpers.blocks[index], at, length));
        }
      }
      trusted = repair.trustedSources().stream().map(Holder::index).toList();
      return Math.min(at, end);
    }
  }

  private void spoil(int index, int offset) {
    helpers.blocks[index][offset] ^= (byte) (index + 1);
  }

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
    assertCounts(Map.of(Metric.STOCK_MID_TASK, 1, Metric.HELPER_FAILURES, 2));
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
    verify(stock).incrECInvalidReconstructionTasks();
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
    assertCounts(Map.of(Metric.STOCK_MID_TASK, 1, Metric.VERIFICATION_FAILURES, 1));
    assertThat(trusted).hasSize(8);
  }

  @Test
  void withoutVerificationOrASpareATaskDoesNotCountAsVerified() throws IOException {
    set("verify", false);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    set("verify", true);
    rack = index -> "/rack" + index % 3;
    assertThat(run(order(List.of(1), 7, 8))).isEqualTo(BLOCK);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_RELAYED, 1));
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
  void autoAsksForEachRangeAndCopesWithHelpersThatCannotAnswer() throws IOException {
    helpers.close();
    helpers = new FakeHelpers(6, 3, CHUNK, 6L * 50 * CHUNK);
    set("objective", "auto");
    helpers.old.addAll(List.of(0, 2));
    assertThat(run(order(List.of(1)))).isEqualTo(50 * CHUNK);
    assertThat(helpers.read.values()).hasSize(8).containsOnly(50L * CHUNK);
    helpers.read.clear();
    helpers.loads.put(5, new LoadReport(1 << 30, 1e-3, 0, 0, 0));
    assertThat(run(order(List.of(1)))).isEqualTo(50 * CHUNK);
    assertThat(helpers.read).hasSize(7).doesNotContainKey(5);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 2, Metric.TASKS_VERIFIED, 2));
  }

  @Test
  void eachReasonToLeaveATaskToStockIsCounted() throws IOException {
    Order order = order(List.of(1));
    assertThat(start(order(List.of(1), 7, 8))).isEmpty();
    assertCounts(Map.of(Metric.STOCK_NO_GAIN, 1));
    helpers.shunned.addAll(List.of(0, 2));
    assertThat(start(order)).isEmpty();
    helpers.shunned.clear();
    ErasureCodingPolicy xor = new ErasureCodingPolicy(new ECSchema("xor", 6, 1), CHUNK);
    assertThat(start(new Order(order.group(), xor, order.sources(), order.lost(), "/", false)))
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
            1));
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
}
