package io.spoor.hdfs.internal.node;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.OrderWatcher;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.OrderReport;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.internal.policy.auto.Holdup;
import io.spoor.internal.policy.auto.Limit;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;

/**
 * Follows the NameNode's orders to this DataNode, be they run by Spoor or by stock: how many there
 * are, how fast they end, and what holds them back.
 */
final class OrderLog implements OrderWatcher {
  /** The rate is that of at most so many of the latest orders. */
  private static final int REMEMBERED = 256;

  /** Fewer orders say little of the rate that a backlog gets. */
  private static final int FEWEST_FOR_BACKLOG = 16;

  /** After so long a pause the rate is 0, and is then measured anew. */
  private static final long RESTING_MILLIS = TimeUnit.MINUTES.toMillis(1);

  /** Recent figures fade by half in this time. */
  private static final double HALF_LIFE_NANOS = TimeUnit.MINUTES.toNanos(15);

  /** The weight of the latest order in the usual time. */
  private static final double NEWEST = 0.2;

  /** The share of an order that can count as done by its age alone. */
  private static final double MOST_BY_AGE = 0.9;

  private final int threads;
  private final long longestGapMillis;
  private final Metrics metrics;
  private final Ticker ticker;
  private final Deque<Mark> marks = new ArrayDeque<>();

  /** How far each running order is, and when it began. */
  private final Map<DoubleSupplier, Long> running = new HashMap<>();

  private final Map<String, Double> limitSeconds = new TreeMap<>();
  private final Map<String, Double> slowNodeSeconds = new TreeMap<>();
  private double recentOrders;
  private double recentShortOfSources;
  private long faded;

  /** How long an order has lately taken, or 0. */
  private double usualNanos;

  private double backlogPerSecond;
  private String id = "";
  private long began;
  private long lastEnd;
  private long ended;
  private long savedBefore;
  private long savedNow;
  private int waiting;
  private int noSpare;

  /** The orders that were done at some time, the running ones by their shares. */
  private record Mark(long at, double done) {}

  OrderLog(int threads, Duration heartbeat, Metrics metrics, Ticker ticker) {
    longestGapMillis = Math.min(RESTING_MILLIS, 3 * heartbeat.toMillis());
    this.threads = threads;
    this.metrics = metrics;
    this.ticker = ticker;
    faded = ticker.nanos();
    Arrays.stream(Limit.values()).forEach(limit -> limitSeconds.put(limit.label(), 0.0));
  }

  @Override
  public Runnable watch(Order order, Runnable task, DoubleSupplier progress) {
    arrives(order.hasSpare());
    return () -> {
      starts(progress, !order.busy().isEmpty());
      try {
        task.run();
      } finally {
        ends(progress, order.hasSpare());
      }
    };
  }

  synchronized void arrives(boolean hasSpare) {
    boolean first = id.isEmpty() || idleMillis() > RecoveryReport.PAUSE_MILLIS;
    if (first) {
      id = UUID.randomUUID().toString();
      began = ticker.nanos();
      savedBefore = saved();
      savedNow = 0;
    }
    // A NameNode with a backlog leaves no such gap, so the rate before it is of other work.
    if (first || idleMillis() > longestGapMillis) {
      marks.clear();
      usualNanos = 0;
      mark();
    } else if (!isBusy()) {
      add(new Holdup(Limit.NAME_NODE, Optional.empty(), ticker.nanos() - lastEnd));
    }
    waiting++;
    noSpare += hasSpare ? 0 : 1;
  }

  synchronized void starts(DoubleSupplier progress, boolean shortOfSources) {
    fade();
    waiting--;
    recentOrders++;
    running.put(progress, ticker.nanos());
    metrics.count(Metric.ORDERS);
    metrics.add(Metric.ORDERS_SHORT_OF_SOURCES, shortOfSources ? 1 : 0);
  }

  synchronized void ends(DoubleSupplier progress, boolean hasSpare) {
    long took = ticker.nanos() - Objects.requireNonNull(running.remove(progress));
    usualNanos += (usualNanos == 0 ? 1 : NEWEST) * ((double) took - usualNanos);
    ended++;
    noSpare -= hasSpare ? 0 : 1;
    lastEnd = ticker.nanos();
    savedNow = Math.max(savedNow, saved() - savedBefore);
    mark();
    if (waiting > 0 && marks.size() > FEWEST_FOR_BACKLOG) {
      backlogPerSecond = perSecond();
    }
  }

  /** Notes that some busy holder of a running order was not found. */
  synchronized void lacksHolders() {
    fade();
    recentShortOfSources++;
    metrics.count(Metric.ORDERS_WITH_HOLDERS_UNFOUND);
  }

  /** Orders that run side by side share the time, so the figures add up to time on the clock. */
  synchronized void add(Holdup holdup) {
    fade();
    double seconds = holdup.nanos() / 1e9 / Math.max(1, running.size());
    limitSeconds.merge(holdup.limit().label(), seconds, Double::sum);
    holdup.slowNode().ifPresent(node -> slowNodeSeconds.merge(node, seconds, Double::sum));
    metrics.add(Metric.millisOf(holdup.limit()), Math.round(1000 * seconds));
  }

  private void fade() {
    long now = ticker.nanos();
    double kept = Math.pow(2, (double) (faded - now) / HALF_LIFE_NANOS);
    faded = now;
    recentOrders *= kept;
    recentShortOfSources *= kept;
    limitSeconds.replaceAll((limit, seconds) -> kept * seconds);
    slowNodeSeconds.replaceAll((node, seconds) -> kept * seconds);
    slowNodeSeconds.values().removeIf(seconds -> seconds < 1e-3);
  }

  private long saved() {
    return metrics.get(Metric.STOCK_BYTES) - metrics.get(Metric.NETWORK_BYTES);
  }

  private void mark() {
    marks.add(new Mark(ticker.nanos(), (double) ended + progress()));
    if (marks.size() > REMEMBERED) {
      marks.remove();
    }
  }

  /** Disks and sockets run ahead of what an order has written, so its age counts too. */
  private double progress() {
    double sum = 0;
    for (Map.Entry<DoubleSupplier, Long> order : running.entrySet()) {
      double byAge =
          usualNanos == 0 ? 0 : (double) (ticker.nanos() - order.getValue()) / usualNanos;
      sum += Math.max(order.getKey().getAsDouble(), Math.min(MOST_BY_AGE, byAge));
    }
    return sum;
  }

  private double perSecond() {
    Mark from = marks.element();
    return Math.max(0, (double) ended + progress() - from.done)
        / Math.max(1, (double) (ticker.nanos() - from.at) / 1e9);
  }

  private long idleMillis() {
    return isBusy() ? 0 : TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - lastEnd);
  }

  synchronized boolean isBusy() {
    return waiting + running.size() > 0;
  }

  synchronized int waiting() {
    return waiting;
  }

  /** Returns the recent seconds of each limit, by its label. */
  synchronized Map<String, Double> limits() {
    fade();
    return new TreeMap<>(limitSeconds);
  }

  /** Returns the recent seconds for which each slow DataNode was the limit. */
  synchronized Map<String, Double> slowNodes() {
    fade();
    return new TreeMap<>(slowNodeSeconds);
  }

  synchronized OrderReport orders() {
    fade();
    return new OrderReport(recentOrders, recentShortOfSources, backlogPerSecond);
  }

  synchronized RecoveryReport recovery() {
    if (id.isEmpty()) {
      return new RecoveryReport("", threads, 0, 0, 0, 0, 0, 0, 0, 0);
    }
    return new RecoveryReport(
        id,
        threads,
        running.size(),
        waiting,
        progress(),
        noSpare,
        idleMillis() > RESTING_MILLIS ? 0 : perSecond(),
        savedNow,
        TimeUnit.NANOSECONDS.toMillis(ticker.nanos() - began),
        idleMillis());
  }
}
