package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.metrics.Health;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;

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
}
