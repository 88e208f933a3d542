package io.spoor.hdfs.internal.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import org.apache.hadoop.test.MetricsAsserts;
import org.junit.jupiter.api.Test;

class PacingMetricsTest {
  /** Or doctor would report a fault in the first ten seconds of every NameNode. */
  @Test
  void theSnapshotThatPublishingTakesSaysActive() {
    PacingMetrics metrics = new PacingMetrics();
    assertThat(MetricsAsserts.getIntGauge("Active", MetricsAsserts.getMetrics(metrics))).isOne();
    metrics.follow(null);
    assertThat(MetricsAsserts.getIntGauge("Active", MetricsAsserts.getMetrics(metrics))).isZero();
  }
}
