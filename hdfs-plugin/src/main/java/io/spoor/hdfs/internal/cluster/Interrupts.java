package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;

/** A long command is stopped by interrupting its thread. */
public final class Interrupts {
  private Interrupts() {}

  /** Throws if the thread has been interrupted. */
  public static void check() throws InterruptedIOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException("stopped");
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
