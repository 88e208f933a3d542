package io.spoor.hdfs.internal.stream;

import java.util.function.IntSupplier;

/** The work of a DataNode's link, as helper and as rebuilder. */
public final class LinkMeter {
  private final Backlog sending = new Backlog();
  private final Backlog receiving = new Backlog();
  private final Backlog fromOtherRacks = new Backlog();
  private final IntSupplier waitingOrders;
  private volatile long bytesPerOrder;

  /** Starts with no work. The supplier counts the orders that have not started. */
  public LinkMeter(IntSupplier waitingOrders) {
    this.waitingOrders = waitingOrders;
  }

  /** Returns what this DataNode has promised to send. */
  public Backlog sending() {
    return sending;
  }

  /** Returns what is on its way to this DataNode. */
  public Backlog receiving() {
    return receiving;
  }

  /** Returns the part of that which comes to its rebuilds from other racks. */
  public Backlog fromOtherRacks() {
    return fromOtherRacks;
  }

  /** Notes what the latest order takes in. Those in the queue are taken to be alike. */
  public void started(long bytes) {
    bytesPerOrder = bytes;
  }

  /** Returns the bytes that it expects, also for the orders in the queue. */
  public long toReceive() {
    return receiving.left() + waitingOrders.getAsInt() * bytesPerOrder;
  }
}
