package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.config.Ticker;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.server.namenode.SafeModeException;
import org.apache.hadoop.ipc.RetriableException;
import org.apache.hadoop.ipc.StandbyException;
import org.apache.hadoop.util.functional.CallableRaisingIOE;
import org.slf4j.LoggerFactory;

/**
 * Waits for a NameNode that restarts or fails over. It is for calls after the first, so that a
 * wrong address fails at once.
 */
public final class Outages {
  /** A large NameNode takes this long to start. */
  private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(30);

  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);

  private Outages() {}

  /** Repeats a call until the NameNode answers it, or the thread is interrupted. */
  public static <T> T outlast(Ticker ticker, CallableRaisingIOE<T> call) throws IOException {
    for (long start = ticker.nanos(); ; ticker.sleep(PAUSE_NANOS)) {
      try {
        return call.apply();
      } catch (IOException e) {
        if (!isOutage(e)
            || ticker.nanos() - start > PATIENCE_NANOS
            || Thread.currentThread().isInterrupted()) {
          throw e;
        }
        LoggerFactory.getLogger(Outages.class).info("Waiting for the NameNode: {}", e.toString());
      }
    }
  }

  /** Tells whether a failure means that the NameNode is down, starting, or not active. */
  public static boolean isOutage(Throwable e) {
    return Stream.of(
                EOFException.class,
                SocketException.class,
                SocketTimeoutException.class,
                RetriableException.class,
                StandbyException.class,
                SafeModeException.class)
            .anyMatch(type -> Failures.is(e, type))
        || String.valueOf(e.getMessage())
            .matches("(?s).*(Connection reset|Broken pipe|still not started).*")
        || (e.getCause() != null && isOutage(e.getCause()));
  }
}
