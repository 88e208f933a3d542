package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.metrics.Health;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.apache.hadoop.thirdparty.com.google.common.base.Throwables;

/** Makes the threads on which streams and orders run. */
public final class Threads {
  private Threads() {}

  /** Returns a pool without a limit of its own, whose idle threads end soon. */
  public static ExecutorService pool(String prefix, Health health) {
    AtomicLong count = new AtomicLong();
    return new ThreadPoolExecutor(
        0,
        Integer.MAX_VALUE,
        5,
        TimeUnit.SECONDS,
        new SynchronousQueue<>(),
        task -> {
          Thread thread = new Thread(task, prefix + count.incrementAndGet());
          thread.setDaemon(true);
          thread.setUncaughtExceptionHandler((ended, e) -> health.fault("replaces a thread", e));
          return thread;
        });
  }

  /**
   * Does a job for all items at once, and returns the results in their order. It waits for every
   * job, since leaving early would leak what they open. Then it throws what the first that failed
   * has thrown.
   */
  public static <T, R> List<R> sideBySide(
      Executor threads, Collection<T> items, Function<T, R> job) {
    List<CompletableFuture<R>> results = new ArrayList<>();
    try {
      items.forEach(
          item -> results.add(CompletableFuture.supplyAsync(() -> job.apply(item), threads)));
    } finally {
      results.forEach(result -> result.handle((value, failure) -> true).join());
    }
    try {
      return results.stream().map(CompletableFuture::join).toList();
    } catch (CompletionException e) {
      Throwables.throwIfUnchecked(Objects.requireNonNullElse(e.getCause(), e));
      throw e;
    }
  }
}
