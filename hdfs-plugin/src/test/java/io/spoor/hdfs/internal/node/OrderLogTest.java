package io.spoor.hdfs.internal.node;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.auto.Holdup;
import io.spoor.internal.policy.auto.Limit;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OrderLogTest {
  private final DrivenLog driven = new DrivenLog();
  private final OrderLog log = driven.log;

  /** Runs orders side by side, which all end at once. */
  private void batch(int orders, int seconds, Runnable meanwhile) {
    driven.arrive(orders, true);
    driven.start(orders);
    driven.ticker.advance(Duration.ofSeconds(seconds));
    meanwhile.run();
    driven.end(orders, true);
  }

  @Test
  void theRateIsThatOfABacklogAndLoneTasksDoNotChangeIt() {
    IntStream.range(0, 50).forEach(i -> batch(1, 1, () -> {}));
    assertThat(log.orders().perSecond()).isZero();
    driven.arrive(3, true);
    IntStream.range(0, 50).forEach(i -> batch(8, 4, () -> {}));
    double rate = log.orders().perSecond();
    assertThat(rate).isCloseTo(2, within(0.1));
    driven.start(3);
    driven.end(3, true);
    driven.ticker.advance(Duration.ofDays(30));
    batch(1, 9, () -> {});
    assertThat(log.orders().perSecond()).isEqualTo(rate);
  }

  @Test
  void shortOrdersAreCountedAndFade() {
    log.lacksHolders();
    batch(8, 900, () -> {});
    assertThat(log.orders().recent()).isCloseTo(4, within(0.01));
    assertThat(log.orders().shortOfSources()).isCloseTo(0.5, within(0.01));
    assertThat(driven.metrics.snapshot())
        .containsEntry("Orders", 8L)
        .containsEntry("OrdersShortOfSources", 2L)
        .containsEntry("OrdersWithHoldersUnfound", 1L);
  }

  @Test
  void shortPausesAreTheNameNodesAndTasksShareTheTime() {
    for (long pause : new long[] {1, 2, 60}) {
      driven.ticker.advance(Duration.ofSeconds(pause));
      batch(2, 0, () -> log.add(new Holdup(Limit.SLOW_NODE, Optional.of("dn1"), 4_000_000_000L)));
    }
    assertThat(driven.metrics.snapshot())
        .containsEntry("MillisNameNode", 2000L)
        .containsEntry("MillisSlowNode", 6000L);
    double before = log.limits().get("slowNode");
    driven.ticker.advance(Duration.ofMinutes(15));
    assertThat(log.limits().get("slowNode")).isCloseTo(before / 2, within(1e-9));
    assertThat(log.slowNodes()).isEqualTo(Map.of("dn1", log.limits().get("slowNode")));
  }

  private RecoveryReport order(long saves) {
    batch(1, 0, () -> driven.metrics.add(Metric.STOCK_BYTES, saves));
    return log.recovery();
  }

  @Test
  void aLongPauseBeginsAnotherRecovery() {
    String first = order(5).id();
    driven.ticker.advance(Duration.ofMinutes(29));
    assertThat(order(7))
        .extracting(RecoveryReport::id, RecoveryReport::savedBytes)
        .containsExactly(first, 12L);
    driven.ticker.advance(Duration.ofMinutes(31));
    assertThat(order(3).savedBytes()).isEqualTo(3);
    assertThat(log.recovery().id()).isNotEqualTo(first);
  }
}
