package io.spoor.hdfs.internal.config;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicLong;

/** A clock that moves only when someone sleeps. */
public final class FakeTicker implements Ticker {
  private final AtomicLong nanos = new AtomicLong();

  /** Runs after each sleep, for what happens meanwhile. */
  public volatile Runnable meanwhile = () -> {};

  @Override
  public long nanos() {
    return nanos.get();
  }

  @Override
  public Instant now() {
    return Instant.parse("2026-01-01T00:00:00Z").plusNanos(nanos());
  }

  @Override
  public void sleep(long time) {
    nanos.addAndGet(time);
    meanwhile.run();
  }

  public void advance(Duration time) {
    nanos.addAndGet(time.toNanos());
  }

  public Duration elapsed() {
    return Duration.ofNanos(nanos());
  }
}
