package io.spoor.hdfs.internal.cli.scrub;

import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.text.Dates;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code spoor quarantine}. */
@Command(
    name = "quarantine",
    description =
        "Lists the blocks that 'scrub --heal' has replaced and kept, or deletes the old ones. Superuser only.",
    footer = {"", "Examples:", "  spoor quarantine", "  spoor quarantine --expire 90d"})
public final class QuarantineCommand extends ReportCommand {
  @Option(
      names = "--expire",
      paramLabel = "DATE",
      description =
          "Delete those taken before then, such as 90d or 2026-03-01. Their heals can then no longer be undone.")
  private @Nullable String expire;

  @Option(names = "--dry-run", description = "With --expire: show what it would delete.")
  private boolean dryRun;

  @Option(
      names = "--quarantine",
      paramLabel = "DIR",
      description = "Where they are (default /system/spoor-quarantine).")
  private String directory = Quarantine.USUAL;

  private record Report(
      List<Quarantine.Entry> kept, List<Quarantine.Entry> expired, boolean dryRun) {}

  @Override
  public Integer call() throws IOException {
    if (dryRun && expire == null) {
      throw new IllegalArgumentException("--dry-run goes with --expire");
    }
    Instant before =
        expire == null
            ? Instant.MIN
            : Dates.parse("--expire", expire, Ticker.SYSTEM.now().atZone(ZoneId.systemDefault()));
    Path path = FileNames.path(directory);
    Report report = new Report(new ArrayList<>(), new ArrayList<>(), dryRun);
    // Each name service has the usual one to itself, whatever a mount table says.
    boolean usual = directory.equals(Quarantine.USUAL);
    Path real = usual ? path : hadoop().real(path);
    for (ClusterClient cluster : usual ? hadoop().mounted() : List.of(hadoop().service(real))) {
      cluster.requireSuperuser("quarantine");
      sort(new Quarantine(cluster, real), before, report);
    }
    print(report, () -> show(report));
    return 0;
  }

  private void sort(Quarantine quarantine, Instant before, Report report) throws IOException {
    for (Quarantine.Entry entry : quarantine.list()) {
      boolean old = Instant.parse(entry.taken()).isBefore(before);
      if (old && !dryRun) {
        quarantine.remove(entry);
      }
      (old ? report.expired : report.kept).add(entry);
    }
  }

  private void show(Report report) {
    for (Quarantine.Entry entry : expire == null ? report.kept : report.expired) {
      say(
          "%s  %s  block %d of %s, from %s",
          entry.taken(),
          Figures.size(entry.bytes()),
          entry.index(),
          entry.file().isEmpty() ? entry.path() : entry.file(),
          entry.dataNode());
    }
    if (expire != null) {
      say("%s %s.", dryRun ? "Would delete" : "Deleted", sum(report.expired));
    }
    say("%s keeps %s.", directory, sum(report.kept));
  }

  private static String sum(List<Quarantine.Entry> entries) {
    return entries.size()
        + " blocks, "
        + Figures.size(entries.stream().mapToLong(Quarantine.Entry::bytes).sum());
  }
}
