package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Rank;
import java.util.concurrent.TimeUnit;

/**
 * When work of each rank was last seen, on a DataNode or on one of its volumes. It takes no lock.
 */
public final class LastSeen {
  /** Jobs pause between their requests, and a recovery between its orders, for less than this. */
  private static final long LATELY_NANOS = TimeUnit.SECONDS.toNanos(10);

  private final Ticker ticker;
  private volatile long jobs;
  private volatile long recovery;

  public LastSeen(Ticker ticker) {
    this.ticker = ticker;
    jobs = ticker.nanos() - LATELY_NANOS;
    recovery = jobs;
  }

  public void saw(Rank rank) {
    if (rank == Rank.JOBS) {
      jobs = ticker.nanos();
    } else if (rank == Rank.RECOVERY) {
      recovery = ticker.nanos();
    }
  }

  /** Returns the most pressing work of the last seconds, or the lowest rank if there was none. */
  public Rank lately() {
    return within(Rank.JOBS, LATELY_NANOS)
        ? Rank.JOBS
        : within(Rank.RECOVERY, LATELY_NANOS) ? Rank.RECOVERY : Rank.UPKEEP;
  }

  boolean within(Rank rank, long nanos) {
    return ticker.nanos() - (rank == Rank.JOBS ? jobs : recovery) < nanos;
  }
}
