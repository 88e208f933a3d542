package io.spoor.hdfs.internal.node;

import io.spoor.hdfs.internal.ipc.Notes;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Keeps the commands' notes until the DataNode restarts. */
final class NoteBook {
  private final Metrics metrics;
  private final Map<String, List<Notes.Part>> parts = new HashMap<>();
  private final Map<String, Notes.Scrub> scrubs = new HashMap<>();

  NoteBook(Metrics metrics) {
    this.metrics = metrics;
  }

  /** Takes what is given, and returns the parts that it had, with the figures of scrub. */
  synchronized Notes swap(Notes given) {
    List<Notes.Part> before = parts.getOrDefault(given.nameService(), List.of());
    Optional.ofNullable(given.parts()).ifPresent(own -> parts.put(given.nameService(), own));
    if (given.scrub() != null) {
      scrubs.put(given.nameService(), given.scrub());
      metrics.scrubbed(
          scrubs.values().stream().mapToLong(Notes.Scrub::openFindings).sum(),
          scrubs.values().stream().mapToLong(Notes.Scrub::lastPassSeconds).min().orElse(0));
    }
    return new Notes(given.nameService(), before, scrubs.get(given.nameService()));
  }
}
