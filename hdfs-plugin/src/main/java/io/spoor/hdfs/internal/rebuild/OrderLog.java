package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.ipc.OrderReport;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The NameNode's orders to this DataNode, be they run by Spoor or by stock: how many were short of
 * sources, and how fast it finishes them when it has all that it can do.
 */
public final class OrderLog {
  private static final double HALF_LIFE_NANOS = TimeUnit.MINUTES.toNanos(15);

  /** Lone tasks say little of the rate. It counts for so long after an order had to wait. */
  private static final long BACKLOG_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** The rate is that of about the last 200 tasks, and is told once there have been 16. */
  private static final double KEPT_BY_TASK = 0.995;

  private static final int FEWEST_TASKS = 16;

  private final Metrics metrics;
  private final LongSupplier clock;
  private long updated;
  private long lastBacklog;
  private int running;
  private double recent;
  private double shortOfSources;
  private double finished;
  private double busySeconds;

  /** Starts with no orders. */
  public OrderLog(Metrics metrics, LongSupplier nanoClock) {
    this.metrics = metrics;
    clock = nanoClock;
    updated = clock.getAsLong();
    lastBacklog = updated - BACKLOG_NANOS;
  }

  /**
   * Notes that an order starts.
   *
   * @param busyHolders the live blocks that the NameNode left out of it
   */
  public synchronized void starts(int busyHolders) {
    advance();
    running++;
    recent++;
    metrics.count(Metric.ORDERS);
    if (busyHolders > 0) {

      metrics.count(Metric.ORDERS_SHORT_OF_SOURCES);
    }
  }

  /** Notes that some busy holder of a running order was not found. */
  public synchronized void lacksHolders() {
    advance();
    shortOfSources++;
    metrics.count(Metric.ORDERS_WITH_HOLDERS_UNFOUND);
  }

  /**
   * Notes that an order has ended.
   *
   * @param backlog whether others are waiting for its thread
   */
  public synchronized void ends(boolean backlog) {
    lastBacklog = backlog ? clock.getAsLong() : lastBacklog;
    if (advance()) {
      finished = KEPT_BY_TASK * finished + 1;
      busySeconds *= KEPT_BY_TASK;
    }
    running--;
  }

  /** Brings the figures up to now, and tells whether the rate is being measured. */
  private boolean advance() {
    long now = clock.getAsLong();
    boolean measuring = now - lastBacklog < BACKLOG_NANOS;
    busySeconds += measuring && running > 0 ? (now - updated) / 1e9 : 0;
    double kept = Math.pow(2, (double) (updated - now) / HALF_LIFE_NANOS);
    recent *= kept;
    shortOfSources *= kept;
    updated = now;
    return measuring;
  }

  /** Tells whether an order is running. */
  public synchronized boolean isWorking() {
    return running > 0;
  }

  /** Returns the figures. */
  public synchronized OrderReport report() {
    advance();
    boolean known = finished >= FEWEST_TASKS && busySeconds > 0;
    return new OrderReport(recent, shortOfSources, known ? finished / busySeconds : 0);
  }
}
