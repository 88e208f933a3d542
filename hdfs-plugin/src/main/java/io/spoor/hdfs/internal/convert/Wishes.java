package io.spoor.hdfs.internal.convert;

import io.spoor.hdfs.internal.config.Ticker;
import java.time.Duration;

/**
 * What the user has asked of a run.
 *
 * @param policy as it was typed; empty for each directory's own
 * @param idle how long a file must have been left alone
 * @param rate the most bytes of files to copy in a second
 * @param tasks 0 for the usual number
 * @param force whether to go on where a reader could get wrong bytes, or the loss of a rack would
 *     destroy a file
 */
public record Wishes(
    String policy, Duration idle, long rate, int tasks, boolean dryRun, boolean force) {
  /** Returns the time after which a read or a write keeps a file from being converted. */
  long idleSince(Ticker ticker) {
    return idle.isZero() ? Long.MAX_VALUE : ticker.now().toEpochMilli() - idle.toMillis();
  }
}
