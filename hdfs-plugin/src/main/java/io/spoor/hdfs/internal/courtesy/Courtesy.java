package io.spoor.hdfs.internal.courtesy;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.stream.Credit;
import io.spoor.hdfs.internal.stream.LastSeen;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.policy.auto.FlightWindow;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * Decides when one DataNode's tasks give way, and then holds them to its {@link FlightWindow}. A
 * task gives way if this DataNode or a helper has lately had more pressing work.
 */
public final class Courtesy {
  /** A task that gets nowhere for so long stops keeping others waiting: its helper may hang. */
  private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(2);

  /** How often a waiting task looks again, since the window and the settings change unannounced. */
  private static final long LOOK_MILLIS = 100;

  private final Supplier<Settings> settings;
  private final Activity own;
  private final LastSeen onHelpers;
  private final FlightWindow window;
  private final Metrics metrics;
  private final Ticker ticker;
  private final Set<Turn> running = new HashSet<>();

  /** The oldest first. */
  private final List<Turn> waiting = new ArrayList<>();

  public Courtesy(
      Supplier<Settings> settings, int volumes, Activity own, Metrics metrics, Ticker ticker) {
    this.settings = settings;
    this.own = own;
    this.metrics = metrics;
    this.ticker = ticker;
    onHelpers = new LastSeen(ticker);
    window = new FlightWindow(volumes, ticker::nanos);
  }

  /** One task's share of the window. */
  public final class Turn implements Credit, AutoCloseable {
    private final Rank rank;
    private final boolean urgent;
    private final AtomicBoolean counted = new AtomicBoolean();
    private volatile long advanced;

    private Turn(Order order) {
      rank = order.origin().isDrain() ? Rank.UPKEEP : Rank.RECOVERY;
      // Readers get a wrong block's bytes for as long as it stays.
      urgent = order.origin() == Order.Origin.HEAL || (rank == Rank.RECOVERY && !order.hasSpare());
    }

    private boolean givesWay() {
      return !urgent
          && (rank == Rank.UPKEEP || settings.get().putsJobsFirst())
          && (rank.givesWayTo(own.lately()) || rank.givesWayTo(onHelpers.lately()));
    }

    @Override
    public Rank rank() {
      return rank;
    }

    @Override
    public void heard(Rank busiest) {
      onHelpers.saw(busiest);
    }

    @Override
    public long chunksAhead(Span span) {
      if (!givesWay()) {
        return span.chunks();
      }
      metrics.add(Metric.TASKS_GIVING_WAY, counted.getAndSet(true) ? 0 : 1);
      return window.chunksAhead(span.chunks());
    }

    /** Counts bytes of the block as rebuilt. */
    public void advance(long bytes) {
      advanced = ticker.nanos();
      window.rebuilt(bytes);
    }

    @Override
    public void close() {
      end(this);
    }
  }

  /** Returns once the order may run. */
  public synchronized Turn await(Order order) {
    Turn turn = new Turn(order);
    waiting.add(turn);
    try {
      while (turn.givesWay() && !isNext(turn)) {
        wait(LOOK_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    waiting.remove(turn);
    turn.advance(0);
    running.add(turn);
    return turn;
  }

  private boolean isNext(Turn turn) {
    long moving =
        running.stream().filter(other -> ticker.nanos() - other.advanced < STALL_NANOS).count();
    int place = waiting.stream().sorted(Comparator.comparing(Turn::rank)).toList().indexOf(turn);
    return moving + place < window.tasks();
  }

  private synchronized void end(Turn turn) {
    running.remove(turn);
    notifyAll();
  }

  /** Tells whether some task gives way now. */
  public synchronized boolean isGivingWay() {
    return running.stream().anyMatch(Turn::givesWay);
  }
}
