package io.spoor.hdfs.internal.cli.admin;

import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Signals;
import io.spoor.hdfs.internal.cli.support.WalkOptions;
import io.spoor.hdfs.internal.convert.Conversion;
import io.spoor.hdfs.internal.convert.Converter;
import io.spoor.hdfs.internal.convert.Wishes;
import io.spoor.hdfs.internal.convert.swap.Fate;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.Area;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor convert}. */
@Command(
    name = "convert",
    description = {
      "Brings stored files under erasure coding, in place, or to another policy, or back to replicas. Each keeps its path, bytes, rights, attributes and times.",
      "Superuser only. It can be stopped at any time, and run again."
    },
    footer = {
      "",
      "Exit codes: 0 every file is converted or was skipped by a rule, 1 one failed or the job broke off, 2 could not run.",
      "",
      "Examples:",
      "  spoor convert --dry-run --policy RS-6-3 /warehouse",
      "  spoor convert --policy RS-6-3 --idle 30d --rate 500m /warehouse/2024"
    })
public final class ConvertCommand extends ReportCommand {
  private static final int NAMED = 20;
  private static final int MOST_TASKS = 10_000;

  @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, directories or globs.")
  private List<String> paths = new ArrayList<>();

  @Option(
      names = "--policy",
      paramLabel = "POLICY",
      description =
          "Such as RS-6-3; or 'replication'; or 'same', which only copies badly placed files anew (default: each directory's own).")
  private @Nullable String policy;

  @Option(
      names = "--idle",
      paramLabel = "TIME",
      description =
          "Skip files that were read or written within this time (default 7d). 0 takes files of any age.")
  private String idle = "7d";

  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes of files that the whole job copies in a second, such as 500m (default: no limit).")
  private String rate = "";

  @Option(
      names = "--tasks",
      paramLabel = "N",
      description = "How many files to copy at once (default: 4 in this process, 20 on YARN).")
  private @Nullable Integer tasks;

  @Option(
      names = "--dry-run",
      description = "Say what would be saved and moved, and change nothing.")
  private boolean dryRun;

  @Option(
      names = "--force",
      description =
          "Go on even where a reader that has a file open could get wrong bytes, or the racks are too few.")
  private boolean force;

  @Mixin private final WalkOptions walk = new WalkOptions();

  private Wishes wishes() {
    if (tasks != null && (tasks < 1 || tasks > MOST_TASKS)) {
      throw new IllegalArgumentException("--tasks is from 1 to " + MOST_TASKS);
    }
    if (policy != null && Values.normal(policy).isEmpty()) {
      throw new IllegalArgumentException(
          "--policy is empty: give one such as RS-6-3, or leave it out");
    }
    return new Wishes(
        Objects.requireNonNullElse(policy, ""),
        Values.normal(idle).matches("0+(s|m|min|h|d)?")
            ? Duration.ZERO
            : Values.period("--idle", idle),
        Values.rate("--rate", rate),
        Objects.requireNonNullElse(tasks, 0),
        dryRun,
        force);
  }

  @Override
  public Integer call() throws IOException {
    Wishes wishes = wishes();
    WalkOptions.Scope scope = walk.scope(hadoop(), FileNames.paths(paths));
    scope.unseen().forEach(mount -> warn("left out " + mount));
    List<Conversion> reports = new ArrayList<>();
    Signals signals = new Signals();
    try (signals) {
      try {
        for (Area area : scope.areas()) {
          if (reports.stream().allMatch(Conversion::finished)) {
            reports.add(new Converter(area, wishes, progress()).run());
          }
        }
      } finally {
        // One name service may refuse after another has been converted.
        if (!reports.isEmpty()) {
          printEach(scope.areas().stream().map(Area::cluster).toList(), reports, this::show);
        }
      }
    }
    return !scope.dangling()
            && reports.stream().allMatch(report -> report.finished() && report.failed() == 0)
        ? 0
        : FOUND;
  }

  private void show(Conversion report) {
    showSum(report);
    for (Conversion.Skipped some : report.skipped()) {
      say("Skipped %d files, %s: %s.", some.files(), Figures.size(some.bytes()), some.why());
      if (some.reason().equals(Fate.CHANGED.label())) {
        name(some.first(), some.files());
      } else if (!some.reason().equals(Fate.ALREADY.label())) {
        say("  Such as %s", some.first().get(0).path());
      }
    }
    if (report.failed() > 0) {
      say("FAILED for %d files, which stay as they were.", report.failed());
      name(report.failures(), report.failed());
    }
    sayEach("%s", walk.excluded());
    sayEach("Note: %s.", report.notes());
    if (!report.finished()) {
      say("Stopped before the end. Every file is whole; run the command again to go on.");
    }
  }

  private void showSum(Conversion report) {
    String before = Figures.size(report.storedBefore());
    String after = Figures.size(report.storedAfter());
    String change = Output.change(report.storedAfter(), report.storedBefore());
    if (report.files() == 0) {
      if (report.finished()) {
        say("%s no file.", dryRun ? "Would convert" : "Converted");
      }
    } else if (dryRun) {
      say(
          "Would convert %d files. They take %s, and would take %s, %s.",
          report.files(), before, after, change);
      say("That reads %s, and writes %s.", Figures.size(report.bytes()), after);
    } else {
      say(
          "Converted %s%d files, %s. They took %s, and now take %s, %s.",
          report.finished() ? "" : "at least ",
          report.files(),
          Figures.size(report.bytes()),
          before,
          after,
          change);
    }
  }

  private void name(List<Conversion.Named> first, long all) {
    first.stream().limit(NAMED).forEach(file -> say("  %s: %s", file.path(), file.detail()));
    if (all > NAMED) {
      say("  and %d more; --json names up to 10,000", all - NAMED);
    }
  }
}
