package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spoor.hdfs.internal.metrics.Metrics;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class OrderLogTest {
  private long now;
  private final Metrics metrics = new Metrics();
  private final OrderLog log = new OrderLog(metrics, () -> now);

  /** Runs tasks side by side, which all end at once. */
  private void batch(int tasks, int seconds, boolean backlog) {
    for (int i = 0; i < tasks; i++) {
      log.starts(i % 4 == 0 ? 2 : 0);
    }
    now += TimeUnit.SECONDS.toNanos(seconds);
    for (int i = 0; i < tasks; i++) {
      log.ends(backlog && i < 3);
    }
  }

  @Test
  void theRateIsThatOfABacklogAndLoneTasksDoNotChangeIt() {
    for (int i = 0; i < 50; i++) {
      batch(1, 1, false);
    }
    assertThat(log.report().perSecond()).isZero();
    for (int i = 0; i < 50; i++) {
      batch(8, 4, true);
    }
    double rate = log.report().perSecond();
    assertThat(rate).isCloseTo(2, within(0.1));
    now += TimeUnit.DAYS.toNanos(30);
    batch(1, 9, false);
    assertThat(log.report().perSecond()).isEqualTo(rate);
  }

  @Test
  void shortOrdersAreCountedAndFade() {
    log.lacksHolders();
    batch(8, 900, false);
    assertThat(log.report().recent()).isCloseTo(4, within(0.01));
    assertThat(log.report().shortOfSources()).isCloseTo(0.5, within(0.01));
    assertThat(metrics.snapshot())
        .containsEntry("Orders", 8L)
        .containsEntry("OrdersShortOfSources", 2L)
        .containsEntry("OrdersWithHoldersUnfound", 1L);
  }
}
