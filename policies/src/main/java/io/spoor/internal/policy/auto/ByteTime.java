package io.spoor.internal.policy.auto;

import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * The seconds that something takes for a byte. Anything can delay a transfer and nothing can hurry
 * it, so a faster measurement is believed at once, and a slower one by degrees.
 */
public final class ByteTime {
  /** How long a measurement is believed. The jobs that share the hardware change by the minute. */
  public static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(1);

  /**
   * The share of a slower measurement that is taken in, so that it takes some three to be believed.
   */
  private static final double WEIGHT = 0.3;

  /** The share that is kept after each flow for which it was not the limit: half in seven flows. */
  private static final double KEPT = 0.9;

  private final LongSupplier clock;
  private double seconds;
  private long renewed;

  ByteTime(LongSupplier clock) {
    this.clock = clock;
  }

  /** Returns the seconds, or 0 if they are not known. */
  double get() {
    return clock.getAsLong() - renewed < MEMORY_NANOS ? seconds : 0;
  }

  void measured(long nanos, long bytes) {
    double taken = nanos / 1e9 / (double) bytes;
    seconds = get() == 0 || taken < seconds ? taken : seconds + WEIGHT * (taken - seconds);
    renewed = clock.getAsLong();
  }

  /** Takes in what passed a link during a flow. Unless the link was the limit, it may be faster. */
  void passed(long nanos, long bytes, boolean wasTheLimit) {
    if (bytes > 0 && wasTheLimit) {
      measured(nanos, bytes);
    } else if (bytes > 0) {
      seconds = Math.min(KEPT * get(), nanos / 1e9 / (double) bytes);
    }
  }
}
