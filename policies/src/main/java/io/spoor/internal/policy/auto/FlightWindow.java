package io.spoor.internal.policy.auto;

import io.spoor.internal.policy.Leg;
import java.util.function.LongSupplier;

/**
 * How much one DataNode's rebuilds may have on the way while they give way to other work: what it
 * rebuilds in a tenth of a second. If a chunk takes less than that from its credit to its arrival,
 * the window grows. If others' work makes it take longer, the window shrinks, down to a floor. So
 * recovery takes what the others leave, and the queues that it causes stay short.
 */
public final class FlightWindow {
  /** The delay that is aimed at, which is also LEDBAT's bound (RFC 6817). */
  private static final double TARGET_SECONDS = 0.1;

  /** The rate is averaged over a few times that delay, so that the window does not swing. */
  private static final double FADING_SECONDS = 0.5;

  /**
   * In bytes of one block. A socket's buffer holds no more, so a larger window needs more tasks.
   */
  private static final long DEEPEST = 4 << 20;

  /** The floor is one task for so many volumes. Each volume then serves about three streams. */
  private static final int VOLUMES_PER_TASK = 2;

  /** With fewer chunks on the way, a helper's reading and sending would not overlap. */
  private static final int FEWEST_CHUNKS = 2;

  /** A range takes at most so many round trips, however slow they are. */
  private static final int MOST_ROUND_TRIPS = 32;

  private final LongSupplier clock;
  private final int fewestTasks;
  private double bytesPerSecond;
  private long updated;

  /** The clock is in nanoseconds. */
  public FlightWindow(int volumes, LongSupplier clock) {
    fewestTasks = Math.max(1, volumes / VOLUMES_PER_TASK);
    this.clock = clock;
    updated = clock.getAsLong();
  }

  /** Counts bytes of a block as rebuilt. */
  public synchronized void rebuilt(long bytes) {
    long now = clock.getAsLong();
    bytesPerSecond =
        bytesPerSecond * Math.exp((double) (updated - now) / 1e9 / FADING_SECONDS)
            + (double) bytes / FADING_SECONDS;
    updated = now;
  }

  private synchronized double bytes() {
    rebuilt(0);
    return bytesPerSecond * TARGET_SECONDS;
  }

  /** Returns how many tasks may run at once. */
  public int tasks() {
    return Math.max(fewestTasks, (int) Math.ceil(bytes() / DEEPEST));
  }

  /** Returns how far each helper of a range of so many chunks may run ahead. */
  public long chunksAhead(long chunks) {
    return Math.max(
        Math.max(FEWEST_CHUNKS, chunks / MOST_ROUND_TRIPS), (long) (bytes() / tasks() / Leg.CHUNK));
  }
}
