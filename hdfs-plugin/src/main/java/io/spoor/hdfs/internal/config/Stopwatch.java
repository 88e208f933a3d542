package io.spoor.hdfs.internal.config;

/** Times what one thread does from now on. */
public final class Stopwatch {
  private final Ticker ticker;
  private final long began;
  private final long processorBefore;

  public Stopwatch(Ticker ticker) {
    this.ticker = ticker;
    began = ticker.nanos();
    processorBefore = ticker.processorNanos();
  }

  public long nanos() {
    return ticker.nanos() - began;
  }

  /** Returns the part of that for which the thread has had a processor, or waited for one. */
  public long processorNanos() {
    return Math.max(0, Math.min(ticker.processorNanos() - processorBefore, nanos()));
  }
}
