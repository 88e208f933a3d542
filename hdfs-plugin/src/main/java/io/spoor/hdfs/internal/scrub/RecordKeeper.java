package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.ScrubRecord;
import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/**
 * Brings what one scrub finds and heals into the {@link ScrubRecord}. It writes only when that
 * changes.
 */
final class RecordKeeper {
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final ClusterClient cluster;
  private final Consumer<String> warnings;
  private final Set<Long> open = new HashSet<>();
  private final Map<Long, List<ScrubRecord.Open>> changes = new LinkedHashMap<>();
  private boolean keeping;
  private long written;

  /** Only the superuser's scrubs are recorded. */
  RecordKeeper(ClusterClient cluster, boolean wanted, Consumer<String> warnings) {
    this.cluster = cluster;
    this.warnings = warnings;
    written = cluster.ticker().nanos() - PAUSE_NANOS;
    try {
      keeping = wanted && cluster.isSuperuser();
      if (keeping) {
        ScrubRecord.read(cluster.fs()).findings().forEach(finding -> open.add(finding.group()));
      }
    } catch (IOException e) {
      warn(e);
      keeping = false;
    }
  }

  private void warn(IOException e) {
    warnings.accept(
        "'status' and 'doctor' will not show what this scrub finds: " + Failures.describe(e));
  }

  /** Tells whether this scrub is recorded. */
  boolean isKeeping() {
    return keeping;
  }

  /** Hears how a group was found, and whether all of that has been healed since. */
  void note(GroupCheck check, boolean healed) throws IOException {
    long group = check.group().id();
    if (!keeping) {
      return;
    }
    if (healed || check.findings().isEmpty()) {
      if (open.remove(group)) {
        changes.put(group, List.of());
      }
    } else if (!check.disagreements().isEmpty()) {
      HdfsFileStatus file = cluster.fs().getClient().getFileInfo(check.group().file());
      long now = cluster.ticker().now().toEpochMilli();
      open.add(group);
      changes.put(
          group,
          check.disagreements().stream()
              .map(
                  finding ->
                      new ScrubRecord.Open(
                          finding.file(),
                          file == null ? 0 : file.getFileId(),
                          group,
                          finding.state(),
                          finding.index(),
                          now))
              .toList());
    }
  }

  /** Writes the changes, unless it has just done so. A failure leaves them for the next time. */
  void saveSoon() {
    if (!changes.isEmpty() && cluster.ticker().nanos() - written >= PAUSE_NANOS) {
      save(Optional.empty());
    }
  }

  /** Writes what is left to write. Returns false if some change could not be written. */
  boolean finish(Optional<ScrubRecord.Pass> pass) {
    if (keeping && (!changes.isEmpty() || pass.isPresent())) {
      // Two scrubs may have reached for the record in the same moment.
      save(pass).flatMap(first -> save(pass)).ifPresent(this::warn);
    }
    return changes.isEmpty();
  }

  private Optional<IOException> save(Optional<ScrubRecord.Pass> pass) {
    written = cluster.ticker().nanos();
    try {
      ScrubRecord.update(cluster, changes, pass).publish(cluster);
      changes.clear();
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(e);
    }
  }
}
