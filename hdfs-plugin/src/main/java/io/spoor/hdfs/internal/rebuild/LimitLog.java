package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.metrics.Limit;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/**
 * What has held this DataNode's rebuilds back. Tasks that run side by side share the time, so the
 * figures add up to time on the clock. Recent figures fade by half in a quarter of an hour.
 */
public final class LimitLog {
  private static final double HALF_LIFE_NANOS = TimeUnit.MINUTES.toNanos(15);
  private static final int MAX_NAMES = 1000;

  private final Metrics metrics;
  private final LongSupplier clock;
  private final long longestPause;
  private final Map<String, Double> seconds = new TreeMap<>();
  private final Map<String, Double> slowNodes = new TreeMap<>();
  private long updated;
  private long idleSince;
  private int tasks;

  /** A pause of more than a few heartbeats between orders means that there was nothing to do. */
  public LimitLog(Metrics metrics, Duration heartbeat, LongSupplier clock) {
    this.metrics = metrics;
    this.clock = clock;
    longestPause = 3 * heartbeat.toNanos();
    updated = clock.getAsLong();
    idleSince = updated - longestPause;
    Arrays.stream(Limit.values()).forEach(limit -> seconds.put(limit.label(), 0.0));
  }

  /** Notes that a task starts, be it Spoor's or stock's. */
  public synchronized void taskStarts() {
    long pause = clock.getAsLong() - idleSince;
    if (tasks++ == 0 && pause < longestPause) {
      add(Limit.NAME_NODE, pause);
    }
  }

  /** Notes that a task has ended. */
  public synchronized void taskEnds() {
    tasks--;
    idleSince = clock.getAsLong();
  }

  synchronized void add(Limit limit, long nanos) {
    fade();
    seconds.merge(limit.label(), share(nanos), Double::sum);
    metrics.add(limit.metric(), Math.round(1000 * share(nanos)));
  }

  synchronized void addSlowNode(String name, long nanos) {
    add(Limit.SLOW_NODE, nanos);
    if (slowNodes.size() < MAX_NAMES || slowNodes.containsKey(name)) {
      slowNodes.merge(name, share(nanos), Double::sum);
    }
  }

  private double share(long nanos) {
    return nanos / 1e9 / Math.max(1, tasks);
  }

  private void fade() {
    long now = clock.getAsLong();
    double kept = Math.pow(2, (double) (updated - now) / HALF_LIFE_NANOS);
    updated = now;
    seconds.replaceAll((limit, value) -> kept * value);
    slowNodes.replaceAll((name, value) -> kept * value);
    slowNodes.values().removeIf(value -> value < 1e-3);
  }

  /** Returns the recent seconds of each limit, by its label. */
  public synchronized Map<String, Double> recent() {
    fade();
    return new TreeMap<>(seconds);
  }

  /** Returns the recent seconds for which each slow DataNode was the limit. */
  public synchronized Map<String, Double> slowNodes() {
    fade();
    return new TreeMap<>(slowNodes);
  }
}
