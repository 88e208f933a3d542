package io.spoor.hdfs.internal.bridge;

import java.util.function.DoubleSupplier;

/** Hears of each of the NameNode's orders, be it run by Spoor or by stock. */
public interface OrderWatcher {
  /**
   * Hears of an order as it arrives, and returns what is to run in its place once it has a thread.
   *
   * @param progress gives the share of it that is done
   */
  Runnable watch(Order order, Runnable task, DoubleSupplier progress);
}
