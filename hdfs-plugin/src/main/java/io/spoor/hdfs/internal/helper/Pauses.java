package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.wire.Rank;
import java.util.concurrent.TimeUnit;

/**
 * Lets more pressing work have a volume before one stream reads on. The stream earns its pauses by
 * waiting for the disk. So it takes all that a disk has to spare, and keeps a share under any load.
 */
final class Pauses {

  /** The pause for each second of waiting. A recovery keeps half of its speed, the rest a ninth. */
  private static final int RECOVERY_EARNS = 1;

  private static final int UPKEEP_EARNS = 8;

  /** The longest pause: far below any time-out, and longer than most requests of clients. */
  private static final long MOST_NANOS = TimeUnit.MILLISECONDS.toNanos(300);

  /** How often it looks again: about one seek of a disk. */
  private static final long STEP_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

  private final Activity activity;
  private final String volume;
  private final Rank rank;
  private final Ticker ticker;
  private long earnedNanos;

  Pauses(Activity activity, String volume, Rank rank, Ticker ticker) {
    this.activity = activity;
    this.volume = volume;
    this.rank = rank;
    this.ticker = ticker;
  }

  /** Notes a read, and how long it waited for the disk. */
  void read(long nanos) {
    activity.saw(rank, volume);
    earnedNanos =
        Math.min(
            MOST_NANOS,
            earnedNanos + nanos * (rank == Rank.UPKEEP ? UPKEEP_EARNS : RECOVERY_EARNS));
  }

  /** Returns how long it has paused. */
  long giveWay() {
    long began = ticker.nanos();
    long paused = 0;
    while (earnedNanos - paused >= STEP_NANOS
        && activity.isWanted(volume, rank)
        && !Thread.currentThread().isInterrupted()) {
      ticker.sleep(STEP_NANOS);
      paused = ticker.nanos() - began;
    }
    earnedNanos = Math.max(0, earnedNanos - paused);
    return paused;
  }
}
