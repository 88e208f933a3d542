package io.spoor.hdfs.internal.bridge;

import java.util.function.DoubleSupplier;

/** Hears of each of the NameNode's orders, be it run by Spoor or by stock. */
public interface OrderWatcher {
  /**
   * Hears of an order as it arrives, and returns what is to run in its place once it has a thread.
   *
   * @param busyHolders the live blocks that the NameNode left out of it as busy
   * @param progress gives the share of it that is done
   * @param hasSpare whether its group has more live blocks than a rebuild must read
   */
  Runnable watch(Runnable task, DoubleSupplier progress, int busyHolders, boolean hasSpare);
}
