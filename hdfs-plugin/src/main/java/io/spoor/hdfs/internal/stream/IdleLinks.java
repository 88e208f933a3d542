package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Source;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/**
 * Connections to helpers that are between two tasks. On a short block, connecting costs as much as
 * reading it. A helper may hang up at any time, so whoever takes one must be ready to connect anew.
 */
public final class IdleLinks implements AutoCloseable {
  /** Enough for eight tasks on the widest group. */
  static final int CAPACITY = 128;

  private final Duration expiry;
  private final Executor threads;
  private final Ticker ticker;

  /** The oldest first. */
  private final Deque<Idle> idle = new ArrayDeque<>();

  private boolean sweeping;
  private boolean closed;

  private record Idle(HelperLinks.Held helper, long since) {}

  /** Keeps each connection for so long. While there are any, that takes one of the threads. */
  public IdleLinks(Duration expiry, Executor threads, Ticker ticker) {
    this.expiry = expiry;
    this.threads = threads;
    this.ticker = ticker;
  }

  /** Returns a store that hangs up at once. */
  public static IdleLinks none() {
    return new IdleLinks(Duration.ZERO, Runnable::run, Ticker.SYSTEM);
  }

  /** Takes over a connection on which nothing is in flight. */
  synchronized void keep(HelperLinks.Held helper) {
    if (closed || expiry.toNanos() <= 0) {
      helper.link().close();
      return;
    }
    if (idle.size() == CAPACITY) {
      idle.remove().helper.link().close();
    }
    idle.add(new Idle(helper, ticker.nanos()));
    try {
      if (!sweeping) {
        threads.execute(this::sweep);
        sweeping = true;
      }
    } catch (RejectedExecutionException e) {
      close();
    }
  }

  /** Returns the newest connection to a source's DataNode, now for that source. */
  synchronized Optional<HelperLinks.Held> take(Source source) {
    for (Iterator<Idle> each = idle.descendingIterator(); each.hasNext(); ) {
      HelperLinks.Held helper = each.next().helper;
      if (helper.source().node().equals(source.node())
          && helper.source().block().getBlockPoolId().equals(source.block().getBlockPoolId())) {
        each.remove();
        return Optional.of(new HelperLinks.Held(source.at(helper.source().port()), helper.link()));
      }
    }
    return Optional.empty();
  }

  private void sweep() {
    for (long nanos = expire(); nanos > 0; nanos = expire()) {
      ticker.sleep(nanos);
    }
  }

  /** Hangs up where the time is over. Returns the time until the next is due, or 0 if none is. */
  private synchronized long expire() {
    while (!idle.isEmpty()) {
      long left = idle.element().since + expiry.toNanos() - ticker.nanos();
      if (left > 0) {
        // A DataNode that stops should not wait long for this thread.
        return Math.min(left, TimeUnit.SECONDS.toNanos(1));
      }
      idle.remove().helper.link().close();
    }
    sweeping = false;
    return 0;
  }

  @Override
  public synchronized void close() {
    closed = true;
    while (!idle.isEmpty()) {
      idle.remove().helper.link().close();
    }
  }
}
