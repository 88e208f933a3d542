package io.spoor.hdfs.internal.evidence;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/**
 * Tells which copies have been there since their group was written. A rebuild or a move writes a
 * new file.
 */
public final class Ages {
  /** Stands for the time of a file that could not be looked up. */
  public static final long UNKNOWN = Long.MIN_VALUE;

  /** How far apart the blocks of a group may end, if the file's time confirms it, and if not. */
  private static final long LOOSE_MILLIS = TimeUnit.MINUTES.toMillis(1);

  private static final long TIGHT_MILLIS = TimeUnit.SECONDS.toMillis(1);

  private Ages() {}

  /**
   * Decides by the times of the block files.
   *
   * @param closed the time of the file in HDFS. One before all blocks was copied from elsewhere, or
   *     all have moved.
   */
  public static <T> Set<T> old(Map<T, Long> written, long closed) {
    long first = written.values().stream().mapToLong(millis -> millis).min().orElse(0);
    long last = closed < first ? first + TIGHT_MILLIS : Math.min(closed, first + LOOSE_MILLIS);
    return written.entrySet().stream()
        .filter(entry -> entry.getValue() <= last)
        .map(Map.Entry::getKey)
        .collect(Collectors.toSet());
  }
}
