package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.scrub.ScrubState.Position;
import io.spoor.hdfs.internal.text.Progress;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** How far a pass has come. It is shown as progress, and saved so that a later run can go on. */
final class Bookmark {
  private static final long SAVE_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final ScrubState start;
  private final Optional<Place> file;
  private final Ledger ledger;
  private final Ticker ticker;
  private Position position;
  private long passed;
  private long total;
  private long saved;

  /** Whether the walk has come upon the position at which this run began, or anything after it. */
  private boolean metStart;

  Bookmark(ScrubState start, Optional<Place> file, Ledger ledger, Ticker ticker) {
    this.start = start;
    this.file = file;
    this.ledger = ledger;
    this.ticker = ticker;
    position = start.position();
    passed = start.passed();
  }

  /** Adds the bytes of some files to those that the pass has to cover. */
  void expect(long bytes) {
    total += bytes;
  }

  /**
   * Notes that the walk has come to a position, and tells whether earlier runs have left it to do.
   */
  boolean meet(Position at) {
    metStart |= Position.ORDER.compare(at, start.position()) >= 0;
    return start.leaves(at);
  }

  boolean hasMoved() {
    return !position.equals(start.position());
  }

  /** Notes that all up to a position is done, with so many more bytes of files. */
  void advance(Position to, long bytes, Progress progress) throws IOException {
    passed += bytes;
    position = to;
    if (ticker.nanos() - saved > SAVE_NANOS) {
      ledger.saveSoon();
      saveUnlessAway();
    }
    // The share is of this run's work, so that the time left comes out right after a restart.
    double share =
        total > start.passed()
            ? (double) (passed - start.passed()) / (double) (total - start.passed())
            : -1;
    progress.at(share, ledger.describe() + "; now " + position.path());
  }

  void save() throws IOException {
    if (file.isPresent()) {
      ScrubReport report = ledger.report().forState();
      new ScrubState(ScrubState.VERSION, start.job(), start.sinceMillis(), position, passed, report)
          .save(file.get());
    }
    saved = ticker.nanos();
  }

  /** A state in HDFS cannot be saved while the NameNode restarts, which a scrub outlasts. */
  private void saveUnlessAway() throws IOException {
    try {
      save();
    } catch (IOException e) {
      if (!Outages.isOutage(e)) {
        throw e;
      }
      saved = ticker.nanos();
    }
  }

  /** Removes the state of a pass that has come to its end. */
  void remove() throws IOException {
    if (!metStart && !start.position().equals(Position.START)) {
      throw new IOException(
          "%s goes on from %s, but the scrub finds neither that nor anything after it: remove the file to start again"
              .formatted(file.orElseThrow(), start.position().path()));
    }
    if (file.isPresent()) {
      file.get().fs().delete(file.get().path(), false);
    }
  }

  ScrubOutcome outcome(boolean finished) {
    return new ScrubOutcome(
        ledger.report(),
        finished,
        ledger.news(),
        finished ? total : Math.min(passed, total),
        total);
  }
}
