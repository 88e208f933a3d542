package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.search.Catalogue;
import io.spoor.internal.planner.search.Search;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/**
 * Searches for cases that the shipped catalogue lacks, on one thread that runs only while there is
 * work. No repair waits for it: the next task of the same shape gains. It takes 2% of one core, and
 * its queue and memory are bounded.
 */
public final class BackgroundSearch implements AutoCloseable {
  private static final long STEPS = 300_000;

  /** The share of one core that searching takes. The thread rests after each search. */
  private static final int PERCENT = 2;

  private static final int MAX_WAITING = 16;
  private static final int MAX_SHAPES = 4096;

  private final Catalogue found = new Catalogue();
  private final Set<String> tried = new HashSet<>();
  private final ThreadPoolExecutor thread =
      new ThreadPoolExecutor(
          0,
          1,
          10,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(MAX_WAITING),
          task -> {
            Thread searcher = new Thread(task, "spoor-search");
            searcher.setDaemon(true);
            searcher.setUncaughtExceptionHandler(
                (ended, e) ->
                    LoggerFactory.getLogger(BackgroundSearch.class)
                        .warn("Spoor gives one search up after a fault of its own", e));
            return searcher;
          },
          new ThreadPoolExecutor.DiscardPolicy());

  Catalogue found() {
    return found;
  }

  /**
   * Each shape is searched once. One that finds the queue full is asked for again by a later task.
   */
  synchronized void request(RepairCase repair) {
    if (tried.size() < MAX_SHAPES
        && thread.getQueue().remainingCapacity() > 0
        && Catalogue.key(repair).filter(tried::add).isPresent()) {
      thread.execute(() -> search(repair));
    }
  }

  private void search(RepairCase repair) {
    long start = System.nanoTime();
    Search.run(repair, 0, STEPS).ifPresent(found::add);
    try {
      TimeUnit.NANOSECONDS.sleep((System.nanoTime() - start) * (100 - PERCENT) / PERCENT);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Stops searching. What was found stays usable. */
  @Override
  public void close() {
    thread.shutdownNow();
  }
}
