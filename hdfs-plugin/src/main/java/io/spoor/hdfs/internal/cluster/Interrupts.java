package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.LoggerFactory;

/** A long command is stopped by interrupting its thread. */
public final class Interrupts {
  private Interrupts() {}

  public static void check() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("stopped");
    }
  }

  /** Waits until something has ended, well or badly, but for at most half a second. */
  public static void awaitBriefly(Future<?> work) {
    try {
      work.get(500, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException e) {
      LoggerFactory.getLogger(Interrupts.class).trace("The caller looks at the work itself", e);
    }
  }

  /**
   * Tells whether a failure comes from an interrupt, and clears that so that the command can tidy
   * up.
   */
  public static boolean caused(IOException e) {
    return Thread.interrupted()
        || (e instanceof InterruptedIOException && !(e instanceof SocketTimeoutException));
  }
}
