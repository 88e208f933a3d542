package io.spoor.hdfs.internal.config;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * The time for which this thread has run, stood in the kernel's queue for a processor, or been
 * stopped by the garbage collector. Only Linux tells the first two.
 */
final class ProcessorTime {
  private static final String STATISTICS = "/proc/thread-self/schedstat";

  /** The collectors that work beside the program stop no thread. */
  private static final List<GarbageCollectorMXBean> PAUSES =
      ManagementFactory.getGarbageCollectorMXBeans().stream()
          .filter(
              bean -> !bean.getName().contains("Concurrent") && !bean.getName().contains("Cycles"))
          .toList();

  private ProcessorTime() {}

  static long nanos() {
    long millis = 0;
    for (GarbageCollectorMXBean collector : PAUSES) {
      millis += collector.getCollectionTime();
    }
    return TimeUnit.MILLISECONDS.toNanos(millis) + scheduled();
  }

  private static long scheduled() {
    byte[] line = new byte[64];
    try (InputStream in = new FileInputStream(STATISTICS)) {
      String[] fields =
          new String(line, 0, Math.max(0, in.read(line)), StandardCharsets.US_ASCII).split(" ", 3);
      return fields.length < 3 ? 0 : Long.parseLong(fields[0]) + Long.parseLong(fields[1]);
    } catch (IOException | NumberFormatException e) {
      return 0;
    }
  }
}
