package io.spoor.hdfs.internal.stream;

import java.util.concurrent.atomic.AtomicLong;

/** A count of bytes that a disk or a link has yet to handle, and of those that it has handled. */
public final class Backlog {
  private final AtomicLong left = new AtomicLong();
  private final AtomicLong done = new AtomicLong();

  /** One stream's part. Closing gives back what it did not handle. */
  public final class Share implements AutoCloseable {
    private long own;

    private Share(long bytes) {
      own = bytes;
      left.addAndGet(bytes);
    }

    public synchronized void handled(long bytes) {
      done.addAndGet(bytes);
      release(Math.min(own, bytes));
    }

    private void release(long bytes) {
      own -= bytes;
      left.addAndGet(-bytes);
    }

    @Override
    public synchronized void close() {
      release(own);
    }
  }

  public Share accept(long bytes) {
    return new Share(bytes);
  }

  public long left() {
    return left.get();
  }

  public long done() {
    return done.get();
  }
}
