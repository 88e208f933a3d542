package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.RecoveryReport;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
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

  private final int threads;
  private final LongSupplier saved;
  private final Ticker ticker;
  private final Deque<Long> ends = new ArrayDeque<>();
  private String id = "";
  private long began;
  private long lastEnd;
  private long rateFrom;
  private long savedBefore;
  private long savedNow;
  private int waiting;
  private int running;
  private int noSpare;

  /**
   * Starts with no recovery.
   *
   * @param saved gives the bytes that this DataNode has saved since its start
   */
  public RecoveryLog(int threads, LongSupplier saved, Ticker ticker) {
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
    if ((ends.isEmpty() && waiting + running == 0) || idleMillis() > RESTING_MILLIS) {
      ends.clear();
      rateFrom = ticker.nanos();
    }
    waiting++;
    noSpare += hasSpare ? 0 : 1;
  }

  public synchronized void starts() {
    waiting--;
    running++;
  }

  public synchronized void ends(boolean hasSpare) {
    running--;
    noSpare -= hasSpare ? 0 : 1;
    lastEnd = ticker.nanos();
    savedNow = Math.max(savedNow, saved.getAsLong() - savedBefore);
    ends.add(lastEnd);
    if (ends.size() > REMEMBERED) {
      rateFrom = ends.remove();
    }
  }

  private long idleMillis() {
    return waiting + running > 0 ? 0 : TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - lastEnd);
  }

  /**
   * Returns the figures. A running order counts as half done, unless as many were running when the
   * rate began.
   */
  public synchronized RecoveryReport report() {
    if (id.isEmpty()) {
      return new RecoveryReport("", threads, 0, 0, 0, 0, 0, 0, 0);
    }
    double done = ends.size() + (ends.isEmpty() || ends.size() == REMEMBERED ? 0 : running / 2.0);
    boolean resting = idleMillis() > RESTING_MILLIS;
    double perSecond = resting ? 0 : done / Math.max(1, (double) (ticker.nanos() - rateFrom) / 1e9);
    return new RecoveryReport(
        id,
        threads,
        running,
        waiting,
        noSpare,
        perSecond,
        savedNow,
        TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - began),
        idleMillis());
  }
}
