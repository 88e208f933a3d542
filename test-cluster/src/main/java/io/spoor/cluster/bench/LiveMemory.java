package io.spoor.cluster.bench;

import java.lang.management.BufferPoolMXBean;
import java.lang.management.ManagementFactory;

/** Weighs this process. */
final class LiveMemory {
  private LiveMemory() {}

  /** Returns the heap and the direct memory that survive a full collection. */
  static long live() {
    System.gc();
    // What each pool held right after that collection; its use now includes fresh garbage.
    return ManagementFactory.getMemoryPoolMXBeans().stream()
            .filter(pool -> pool.getCollectionUsage() != null)
            .mapToLong(pool -> pool.getCollectionUsage().getUsed())
            .sum()
        + ManagementFactory.getPlatformMXBeans(BufferPoolMXBean.class).stream()
            .mapToLong(BufferPoolMXBean::getMemoryUsed)
            .sum();
  }
}
