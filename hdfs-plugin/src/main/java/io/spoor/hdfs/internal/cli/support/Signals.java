package io.spoor.hdfs.internal.cli.support;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.util.ShutdownHookManager;

/**
 * While it is open, Ctrl-C and SIGTERM interrupt the command's thread, and give it time to say how
 * far it came.
 */
public final class Signals implements AutoCloseable {
  private static final int SECONDS_TO_END = 8;

  private final Thread command = Thread.currentThread();
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Runnable hook = this::interrupt;

  public Signals() {
    // Hadoop closes its file systems in a hook of lower priority, and partial files go in between.
    ShutdownHookManager.get().addShutdownHook(hook, FileSystem.SHUTDOWN_HOOK_PRIORITY + 2);
  }

  private void interrupt() {
    try {
      // Some of Hadoop's code swallows an interrupt.
      int seconds = 0;
      do {
        command.interrupt();
      } while (!ended.await(2, TimeUnit.SECONDS) && (seconds += 2) < SECONDS_TO_END);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    ended.countDown();
    if (!ShutdownHookManager.get().isShutdownInProgress()) {
      ShutdownHookManager.get().removeShutdownHook(hook);
    }
  }
}
