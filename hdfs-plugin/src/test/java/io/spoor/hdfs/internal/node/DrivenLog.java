package io.spoor.hdfs.internal.node;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.time.Duration;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;

/** A DataNode's log of orders, moved by hand. */
public final class DrivenLog {
  public final FakeTicker ticker = new FakeTicker();
  final Metrics metrics = new Metrics();
  final OrderLog log = new OrderLog(8, Duration.ofSeconds(3), metrics, ticker);

  /** As on busy disks, these orders write nothing until they end. */
  private final List<DoubleSupplier> threads =
      IntStream.range(0, 8).<DoubleSupplier>mapToObj(i -> () -> 0 * i).toList();

  public void arrive(int orders, boolean hasSpare) {
    IntStream.range(0, orders).forEach(i -> log.arrives(hasSpare));
  }

  /** Every fourth is short of sources. */
  public void start(int orders) {
    IntStream.range(0, orders).forEach(i -> log.starts(threads.get(i), i % 4 == 0));
  }

  public void end(int orders, boolean hasSpare) {
    threads.subList(0, orders).forEach(thread -> log.ends(thread, hasSpare));
  }

  public RecoveryReport report() {
    return log.recovery();
  }
}
