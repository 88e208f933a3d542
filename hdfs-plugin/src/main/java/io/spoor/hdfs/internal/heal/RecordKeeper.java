package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.ScrubRecord;
import io.spoor.hdfs.internal.damage.ScrubRecord.Open;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;

/**
 * Brings what one scrub finds and heals into the {@link ScrubRecord}. It writes only when that
 * changes.
 */
public final class RecordKeeper {
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(30);

  private final ClusterClient cluster;
  private final Consumer<String> warnings;
  private final Map<Long, List<Open>> open = new HashMap<>();
  private final Map<Long, List<Open>> changes = new LinkedHashMap<>();
  private boolean keeping;
  private long written;

  /** Only the superuser's scrubs are recorded. */
  public RecordKeeper(ClusterClient cluster, boolean wanted, Consumer<String> warnings) {
    this.cluster = cluster;
    this.warnings = warnings;
    written = cluster.ticker().nanos() - PAUSE_NANOS;
    try {
      boolean superuser = cluster.isSuperuser();
      keeping = wanted && superuser;
      if (superuser) {
        open.putAll(
            ScrubRecord.read(cluster.fs()).findings().stream()
                .collect(Collectors.groupingBy(Open::id)));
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
  public boolean isKeeping() {
    return keeping;
  }

  /** Returns what the record says of a finding. */
  public Optional<Open> about(Finding finding) {
    return finding.group().map(open::get).orElse(List.of()).stream()
        .filter(old -> old.state() == finding.state() && old.index() == finding.index())
        .findAny();
  }

  public void note(Treatment treatment, boolean acknowledge) throws IOException {
    GroupCheck check = treatment.check();
    long group = check.group().id();
    if (!keeping) {
      return;
    }
    if (treatment.isSound()) {
      if (open.remove(group) != null) {
        changes.put(group, List.of());
      }
    } else if (!check.disagreements().isEmpty()) {
      HdfsFileStatus file = cluster.fs().getClient().getFileInfo(check.group().file());

      List<Open> now = new ArrayList<>();
      for (Finding finding : check.disagreements()) {
        Optional<Open> old = about(finding);
        now.add(
            new Open(
                finding.file(),
                file == null ? 0 : file.getFileId(),
                Long.toString(group),
                finding.state(),
                finding.index(),
                old.map(Open::foundMillis).orElse(cluster.ticker().now().toEpochMilli()),
                treatment.heals().isEmpty()
                    ? old.filter(Open::salvage).isPresent()
                    : treatment.refused(),
                acknowledge || old.filter(Open::acknowledged).isPresent()));
      }
      open.put(group, now);
      changes.put(group, now);
    }
  }

  /** Writes the changes, unless it has just done so. A failure leaves them for the next time. */
  public void saveSoon() {
    if (!changes.isEmpty() && cluster.ticker().nanos() - written >= PAUSE_NANOS) {
      save(Optional.empty());
    }
  }

  /** Writes what is left to write. Returns false if some change could not be written. */
  public boolean finish(Optional<ScrubRecord.Pass> pass) {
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
