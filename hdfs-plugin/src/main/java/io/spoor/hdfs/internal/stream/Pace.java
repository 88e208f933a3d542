package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import java.util.concurrent.TimeUnit;

/**
 * Seconds for a byte. Anything can delay a transfer and nothing can hurry it, so a faster
 * measurement is believed at once, and a slower one by degrees. It is forgotten when nothing has
 * renewed it for long.
 */
public final class Pace {
  /** How long a measurement is believed. */
  public static final long MEMORY_NANOS = TimeUnit.MINUTES.toNanos(1);

  private static final double WEIGHT = 0.3;
  private static final double FADING = 0.9;

  private final Ticker ticker;
  private double value;
  private long renewed;

  /** Starts with no pace known. */
  public Pace(Ticker ticker) {
    this.ticker = ticker;
  }

  /** Returns the pace, or 0 if none is known. */
  public synchronized double get() {
    return ticker.nanos() - renewed < MEMORY_NANOS ? value : 0;
  }

  /** Takes a measurement in. */
  public synchronized void measured(double pace) {
    value = get() == 0 || pace < value ? pace : value + WEIGHT * (pace - value);
    renewed = ticker.nanos();
  }

  /** Notes that a resource kept up with this pace without being the limit. */
  public synchronized void atMost(double pace) {
    value = Math.min(FADING * get(), pace);
  }
}
