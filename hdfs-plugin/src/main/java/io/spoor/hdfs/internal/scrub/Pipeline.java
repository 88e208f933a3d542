package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.scrub.ScrubState.Position;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.util.functional.InvocationRaisingIOE;

/**
 * The checks that are under way. Their results are taken in the order of the walk, so that one
 * position says how far the scrub is.
 */
final class Pipeline {
  /** The most fingerprints that groups under way hold, and the least that one counts for. */
  private static final long WINDOW = 4 << 20;

  private static final long LEAST_WEIGHT = WINDOW / 1024;

  /** At a low rate the window is this many seconds of work, so that locations stay fresh. */
  private static final long WINDOW_SECONDS = 60;

  private final ScrubOptions options;
  private final Lock lock;
  private final Bookmark bookmark;
  private final Progress progress;
  private final Ticker ticker;
  private final long began;
  private final Deque<Step> steps = new ArrayDeque<>();
  private long weight;
  private long bytes;

  /**
   * A group that is being checked, or a file that is left out.
   *
   * @param diskBytes what the DataNodes read for it
   * @param finish takes its result, once that is ready and the time {@code notBefore} has come
   */
  record Step(
      Position position,
      long fileBytes,
      long diskBytes,
      long notBefore,
      CompletableFuture<?> ready,
      InvocationRaisingIOE finish) {
    long weight() {
      return diskBytes == 0 ? LEAST_WEIGHT / 16 : Math.max(LEAST_WEIGHT, diskBytes / Leg.CHUNK);
    }
  }

  Pipeline(ScrubOptions options, Lock lock, Bookmark bookmark, Progress progress, Ticker ticker) {
    this.options = options;
    this.lock = lock;
    this.bookmark = bookmark;
    this.progress = progress;
    this.ticker = ticker;
    began = ticker.nanos();
  }

  /** Tells whether more than some share of the run's time has gone. */
  boolean hasUsed(double share) {
    return options
        .limit()
        .filter(limit -> (double) (ticker.nanos() - began) > share * (double) limit.toNanos())
        .isPresent();
  }

  /** Returns once there is room for a further step. */
  void add(Step step) throws IOException {
    steps.add(step);
    weight += step.weight();
    bytes += step.diskBytes;
    while (!steps.isEmpty()
        && (isDue(steps.element()) || weight > WINDOW || bytes / WINDOW_SECONDS > options.rate())) {
      finishOldest();
    }
  }

  void finishAll() throws IOException {
    while (!steps.isEmpty()) {
      finishOldest();
    }
  }

  private boolean isDue(Step step) {
    return step.ready.isDone() && ticker.nanos() - step.notBefore >= 0;
  }

  private void finishOldest() throws IOException {
    Step step = steps.remove();
    await(step);
    step.finish.apply();
    weight -= step.weight();
    bytes -= step.diskBytes;
    bookmark.advance(step.position, step.fileBytes, progress);
  }

  /**
   * Waits for a step, unless the time is up. Each run does at least one, so that the runs come to
   * an end.
   */
  private void await(Step step) throws IOException {
    while (true) {
      lock.check();
      Interrupts.check();
      if (bookmark.hasMoved() && hasUsed(1)) {
        bookmark.save();
        throw new InterruptedIOException("the time is up");
      }
      if (isDue(step)) {
        return;
      }
      Interrupts.awaitBriefly(step.ready);
      ticker.sleep(Math.max(0, step.notBefore - ticker.nanos()));
    }
  }
}
