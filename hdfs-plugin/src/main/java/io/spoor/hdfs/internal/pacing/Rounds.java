package io.spoor.hdfs.internal.pacing;

import java.util.function.LongSupplier;

/**
 * Numbers the NameNode's rounds. It does not announce them, but it asks for all targets of a round
 * in one go and then sleeps, so a pause between two questions begins a round.
 */
final class Rounds {
  /** A caller that never pauses, as tests of Hadoop do, gets a new round after this many. */
  private static final int LONGEST = 40;

  private final LongSupplier nanoClock;
  private final long interval;
  private long number;
  private long began;
  private long lastAnswer;

  Rounds(LongSupplier nanoClock, long intervalNanos) {
    this.nanoClock = nanoClock;
    interval = intervalNanos;
    began = nanoClock.getAsLong() - interval;
    lastAnswer = began;
  }

  /** Notes a question, and tells whether it begins a round. */
  boolean question() {
    long now = nanoClock.getAsLong();
    long pause = now - lastAnswer;
    if (pause < interval - interval / 5 && now - began < LONGEST * interval) {
      return false;
    }
    number += Math.max(1, (pause + interval / 2) / interval);
    began = now;
    lastAnswer = now;
    return true;
  }

  void answer() {
    lastAnswer = nanoClock.getAsLong();
  }

  long number() {
    return number;
  }
}
