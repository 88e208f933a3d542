package io.spoor.hdfs.internal.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

class StopwatchTest {
  @Test
  void onLinuxItCountsAtLeastTheTimeThatTheJvmSaysTheThreadHasRun() {
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Files.exists(java.nio.file.Path.of("/proc/thread-self/schedstat")));
    var threads = ManagementFactory.getThreadMXBean();
    Stopwatch watch = new Stopwatch(Ticker.SYSTEM);
    for (long end = threads.getCurrentThreadCpuTime() + 50_000_000;
        threads.getCurrentThreadCpuTime() < end; ) {
      Thread.onSpinWait();
    }
    // The kernel's figure can be a tick old, at either end.
    assertThat(watch.processorNanos())
        .isGreaterThan(30_000_000L)
        .isLessThanOrEqualTo(watch.nanos());
  }
}
