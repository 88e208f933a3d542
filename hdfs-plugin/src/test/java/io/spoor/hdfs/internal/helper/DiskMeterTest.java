package io.spoor.hdfs.internal.helper;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class DiskMeterTest {
  private static final long MILLI = 1_000_000;

  private final AtomicLong clock = new AtomicLong();
  private final DiskMeter meter = new DiskMeter("disk", clock::get);

  @Test
  void readsThatOverlapCountOnceAndIdleTimeNotAtAll() {
    assertThat(meter.byteTime()).isZero();
    long first = meter.begin();
    long second = meter.begin();
    clock.addAndGet(10 * MILLI);
    assertThat(meter.end(first, 500_000)).isEqualTo(10 * MILLI);
    meter.end(second, 500_000);
    clock.addAndGet(50_000 * MILLI);
    assertThat(1 / meter.byteTime()).isCloseTo(100e6, withinPercentage(1));
    clock.addAndGet(20_000 * MILLI);
    assertThat(meter.byteTime()).isZero();
  }

  @Test
  void aReadThatHangsShowsAtOnce() {
    meter.begin();
    clock.addAndGet(1000 * MILLI);
    assertThat(1 / meter.byteTime()).isCloseTo(Replica.BATCH, withinPercentage(10));
  }
}
