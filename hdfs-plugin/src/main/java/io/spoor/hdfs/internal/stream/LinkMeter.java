package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.LoadReport;
import java.util.function.IntSupplier;

/**
 * The work of a DataNode's link, as helper and as rebuilder, and the link's pace. A pace is in
 * seconds for a byte, and can be seen only while the link is the limit.
 */
public final class LinkMeter {
  private final Backlog sending = new Backlog();
  private final Backlog receiving = new Backlog();
  private final Backlog fromOtherRacks = new Backlog();
  private final Pace link;
  private final Pace uplink;
  private volatile IntSupplier waitingOrders = () -> 0;
  private volatile long bytesPerOrder;

  /** Starts with no work, and no pace known. */
  public LinkMeter(Ticker ticker) {
    link = new Pace(ticker);
    uplink = new Pace(ticker);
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

  /** Returns the pace of the DataNode's own link. */
  public Pace link() {
    return link;
  }

  /** Returns the pace at which the way into its rack serves it. */
  public Pace uplink() {
    return uplink;
  }

  /** Names the queue of orders that have not started. */
  public void watch(IntSupplier orders) {
    waitingOrders = orders;
  }

  /** Notes what the latest order takes in. Those in the queue are taken to be alike. */
  public void started(long bytes) {
    bytesPerOrder = bytes;
  }

  /** Returns the bytes that the orders in the queue will take in. */
  public long queuedBytes() {
    return waitingOrders.getAsInt() * bytesPerOrder;
  }

  /** Returns the answer to a rebuilder, given the figures of one disk. */
  public LoadReport report(long toRead, double diskPace) {
    return new LoadReport(
        toRead,
        Math.min(1, diskPace),
        sending.left(),
        receiving.left() + queuedBytes(),
        Math.min(1, link.get()));
  }
}
