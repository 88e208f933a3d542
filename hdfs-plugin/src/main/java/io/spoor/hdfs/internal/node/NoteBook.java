package io.spoor.hdfs.internal.node;

import io.spoor.hdfs.internal.ipc.Notes;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.util.HashMap;
import java.util.Map;

/** Keeps the commands' notes until the DataNode restarts. */
final class NoteBook {
  private final Metrics metrics;

  private final Map<String, Notes.Scrub> scrubs = new HashMap<>();

  NoteBook(Metrics metrics) {
    this.metrics = metrics;
  }

  /** Takes what is given, and returns the figures that it now has. */
  synchronized Notes swap(Notes given) {

    if (given.scrub() != null) {
      scrubs.put(given.nameService(), given.scrub());
      metrics.scrubbed(
          scrubs.values().stream().mapToLong(Notes.Scrub::openFindings).sum(),
          scrubs.values().stream().mapToLong(Notes.Scrub::lastPassSeconds).min().orElse(0));
    }
    return new Notes(given.nameService(), scrubs.get(given.nameService()));
  }
}
