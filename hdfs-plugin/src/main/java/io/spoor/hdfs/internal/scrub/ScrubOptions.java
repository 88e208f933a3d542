package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.text.Values;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.apache.hadoop.fs.Path;

/**
 * What to scrub, and how.
 *
 * @param rate bytes a second, for all DataNodes together
 * @param since as the user typed it, or empty
 * @param limit the time after which to stop
 * @param quarantine if given, located blocks are healed, and their copies go there
 * @param force whether to heal in spite of doubts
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
    boolean force) {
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
        false);
  }

  /**
   * Returns these options with a state in a directory, under a name that only the same scrub has.
   */
  public ScrubOptions withStateIn(Place directory, URI nameService) {
    String name =
        "scrub-"
            + UUID.nameUUIDFromBytes(
                ScrubState.job(nameService, this).toString().getBytes(StandardCharsets.UTF_8))
            + ".json";
    return new ScrubOptions(
        paths,
        rate,
        nodeRate,
        since,
        Optional.of(directory.child(name)),
        limit,
        quarantine,
        dryRun,
        force);
  }
}
