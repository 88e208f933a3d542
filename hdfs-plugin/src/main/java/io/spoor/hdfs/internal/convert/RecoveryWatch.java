package io.spoor.hdfs.internal.convert;

import java.time.Duration;

/**
 * Tells from the NameNode's backlog whether a recovery is under way. Many clusters always have some
 * blocks that cannot be mended, so a backlog counts only while it moves.
 */
final class RecoveryWatch {
  /** Files that have just been closed come and go in the backlog. */
  private static final long JITTER = 10;

  private final long patienceNanos;
  private long mark;
  private long moved;
  private long previous = -1;

  RecoveryWatch(Duration patience) {
    patienceNanos = patience.toNanos();
  }

  /** Takes the next reading, and tells whether to pause. */
  boolean isRecovering(long backlog, long nanos) {
    if (mark == 0 || backlog < mark || backlog > mark + Math.max(JITTER, mark / 10)) {
      mark = backlog;
      moved = nanos;
    }
    boolean lasting = backlog > 0 && previous != 0;
    previous = backlog;
    return lasting && nanos - moved < patienceNanos;
  }
}
