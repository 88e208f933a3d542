package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;

/**
 * Follows the NameNode's orders to this DataNode through a recovery, be they run by Spoor or by
 * stock.
 */
public final class RecoveryLog {
  /** The rate is that of at most so many of the latest orders. */
  private static final int REMEMBERED = 256;

  /** After so long a pause the rate is 0, and is then measured anew. */
  private static final long RESTING_MILLIS = TimeUnit.MINUTES.toMillis(1);

  private static final double NEWEST = 0.2;
  private static final double MOST_BY_AGE = 0.9;

  private final int threads;
  private final long longestGapMillis;
  private final LongSupplier saved;
  private final Ticker ticker;
  private final Deque<Mark> marks = new ArrayDeque<>();

  /** How far each running order is, and when it began. */
  private final Map<DoubleSupplier, Long> running = new HashMap<>();

  /** How long an order has lately taken, or 0. */
  private double usualNanos;

  private String id = "";
  private long began;
  private long lastEnd;
  private long ended;
  private long savedBefore;
  private long savedNow;
  private int waiting;

  private int noSpare;

  /** The orders that were done at some time, the running ones by their shares. */
  private record Mark(long at, double done) {}

  /**
   * Starts with no recovery.
   *
   * @param saved gives the bytes that this DataNode has saved since its start
   */
  public RecoveryLog(int threads, Duration heartbeat, LongSupplier saved, Ticker ticker) {
    longestGapMillis = Math.min(RESTING_MILLIS, 3 * heartbeat.toMillis());
    this.threads = threads;
    this.saved = saved;
    this.ticker = ticker;
  }

  /** Notes an order that will wait for a thread. */
  public synchronized void arrives(boolean hasSpare) {
    if (id.isEmpty() || idleMillis() > RecoveryReport.PAUSE_MILLIS) {
      id = UUID.randomUUID().toString();
      began = ticker.nanos();
      savedBefore = saved.getAsLong();
      savedNow = 0;
    }
    // A NameNode with a backlog leaves no such gap, so the rate before it is of other work.
    if (marks.isEmpty() || idleMillis() > longestGapMillis) {
      marks.clear();
      usualNanos = 0;
      mark();
    }
    waiting++;
    noSpare += hasSpare ? 0 : 1;
  }

  /** Notes that an order has a thread. */
  public synchronized void starts(DoubleSupplier progress) {
    waiting--;
    running.put(progress, ticker.nanos());
  }

  /** Notes that it has ended, well or badly. */
  public synchronized void ends(DoubleSupplier progress, boolean hasSpare) {
    long took = ticker.nanos() - Objects.requireNonNull(running.remove(progress));
    usualNanos += (usualNanos == 0 ? 1 : NEWEST) * ((double) took - usualNanos);
    ended++;
    noSpare -= hasSpare ? 0 : 1;
    lastEnd = ticker.nanos();
    savedNow = Math.max(savedNow, saved.getAsLong() - savedBefore);
    mark();
  }

  private void mark() {
    marks.add(new Mark(ticker.nanos(), (double) ended + progress()));
    if (marks.size() > REMEMBERED) {
      marks.remove();
    }
  }

  /** Disks and sockets run ahead of what an order has written, so its age counts too. */
  private double progress() {
    double sum = 0;
    for (Map.Entry<DoubleSupplier, Long> order : running.entrySet()) {
      double byAge =
          usualNanos == 0 ? 0 : (double) (ticker.nanos() - order.getValue()) / usualNanos;
      sum += Math.max(order.getKey().getAsDouble(), Math.min(MOST_BY_AGE, byAge));
    }
    return sum;
  }

  private double perSecond() {
    Mark from = marks.element();
    return Math.max(0, (double) ended + progress() - from.done)
        / Math.max(1, (double) (ticker.nanos() - from.at) / 1e9);
  }

  private long idleMillis() {
    return waiting + running.size() > 0
        ? 0
        : TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - lastEnd);
  }

  /** Returns the figures. */
  public synchronized RecoveryReport report() {
    if (id.isEmpty()) {
      return new RecoveryReport("", threads, 0, 0, 0, 0, 0, 0, 0, 0);
    }
    return new RecoveryReport(
        id,
        threads,
        running.size(),
        waiting,
        progress(),
        noSpare,
        idleMillis() > RESTING_MILLIS ? 0 : perSecond(),
        savedNow,
        TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - began),
        idleMillis());
  }
}
