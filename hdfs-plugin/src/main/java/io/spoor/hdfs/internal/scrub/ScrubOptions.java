package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.Walk;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.Path;

/**
 * What to scrub, and how.
 *
 * @param rate bytes a second, for all DataNodes together
 * @param since as the user typed it, or empty
 * @param limit the time after which to stop
 * @param quarantine if given, located blocks are healed, and their copies go there
 * @param force whether to heal in spite of doubts
 * @param acknowledge whether what it finds is to raise no more alerts
 */
public record ScrubOptions(
    List<Path> paths,
    long rate,
    long nodeRate,
    String since,
    Optional<Place> state,
    Optional<Duration> limit,
    Optional<Path> quarantine,
    boolean dryRun,
    boolean force,
    boolean acknowledge,
    Walk walk) {
  /** Returns the options that check some paths at full speed, and heal nothing. */
  public static ScrubOptions checking(List<Path> paths) {
    return new ScrubOptions(
        paths,
        Values.UNLIMITED,
        Values.UNLIMITED,
        "",
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        false,
        false,
        false,
        Walk.USUAL);
  }

  /** Tells whether a pass covers all of a name service. */
  boolean coversAll(List<String> roots) {
    return roots.equals(List.of("/")) && since.isEmpty() && walk.globs().isEmpty();
  }
}
