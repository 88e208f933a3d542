package io.spoor.hdfs.internal.cli;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.Signals;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LeftOut;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.scrub.Finding;
import io.spoor.hdfs.internal.scrub.Healer;
import io.spoor.hdfs.internal.scrub.Quarantine;
import io.spoor.hdfs.internal.scrub.ScrubOptions;
import io.spoor.hdfs.internal.scrub.ScrubReport;
import io.spoor.hdfs.internal.scrub.Scrubber;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor scrub}. */
@Command(
    name = "scrub",
    description = {
      "Checks that the blocks of each erasure-coded group under some paths agree, by fingerprints alone.",
      "The DataNodes read every block, and send almost nothing. They report a replica with bad checksums to the NameNode, as on any read. Without --heal nothing else changes."
    },
    footer = {
      "",
      "Exit codes: 0 all sound or healed, 1 a block is wrong or missing, 2 could not run, 3 some not checked, or stopped early.",
      "",
      "Examples:",
      "  spoor scrub --rate 200m --state scrub.json /archive '/logs/2026-*'",
      "  spoor scrub --for 4h /",
      "  spoor scrub --heal /archive/file"
    })
final class ScrubCommand extends ReportCommand {
  private static final int INCOMPLETE = 3;

  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes a second that all DataNodes together read, such as 200m (default: no limit).")
  private String rate = "";

  @Option(names = "--node-rate", paramLabel = "BYTES", description = "The same for each DataNode.")
  private String nodeRate = "";

  @Option(
      names = "--since",
      paramLabel = "DATE",
      description = "Only files changed since then: 2026-03-01, '1 Mar 2026', yesterday, 7d.")
  private String since = "";

  @Option(
      names = "--state",
      paramLabel = "FILE",
      description =
          "Keep the position in this local file, and go on from it. It is removed at the end.")
  private String state = "";

  @Option(
      names = "--for",
      paramLabel = "TIME",
      description =
          "Stop after this time, such as 4h. The same command goes on from there. Without --state the position is kept in ~/.spoor.")
  private @Nullable String limit;

  @Option(names = "--progress", description = "Print progress even without a terminal.")
  private boolean showsProgress;

  @Option(
      names = "--heal",
      description = "Replace each located block, and keep a copy of it. Superuser only.")
  private boolean heal;

  @Option(
      names = "--quarantine",
      paramLabel = "DIR",
      description = "Where those copies go (default /system/spoor-quarantine).")
  private String quarantine = Quarantine.USUAL;

  @Option(names = "--dry-run", description = "With --heal: show what it would do.")
  private boolean dryRun;

  @Option(
      names = "--force",
      description = "With --heal: also replace a block that may be the last sound one.")
  private boolean force;

  @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, directories or globs.")
  private List<String> paths = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if ((dryRun || force) && !heal) {
      throw new IllegalArgumentException((dryRun ? "--dry-run" : "--force") + " goes with --heal");
    }
    ScrubOptions options =
        new ScrubOptions(
            FileNames.paths(paths),
            Values.rate("--rate", rate),
            Values.rate("--node-rate", nodeRate),
            since,
            state.isEmpty()
                ? Optional.empty()
                : Optional.of(files().destination(state, "spoor-scrub.json")),
            Optional.ofNullable(limit).map(ScrubCommand::limit),
            heal
                ? Optional.of(FileNames.path(quarantine, FileNames.Side.DEFAULT_FILE_SYSTEM))
                : Optional.empty(),
            dryRun,
            force);
    if (!showsProgress) {
      progress().keepOutOfLogs();
    }
    ClusterClient cluster = hadoop().cluster(options.paths().get(0));
    if (options.limit().isPresent() && options.state().isEmpty()) {
      Place home =
          files().place(System.getProperty("user.home"), FileNames.Side.LOCAL).child(".spoor");
      home.fs().mkdirs(home.path());
      options = options.withStateIn(home, cluster.fs().getUri());
    }
    Signals signals = new Signals();
    try (signals) {
      return conclude(Scrubber.scrub(cluster, options, new Printer()), options.state().isPresent());
    }
  }

  private static Duration limit(String text) {
    try {
      // A bare number would be milliseconds, which nobody means here.
      Duration time = text.strip().matches("[0-9.]*") ? Duration.ZERO : Values.time(text);
      if (!time.isZero() && !time.isNegative()) {
        return time;
      }
    } catch (IllegalArgumentException e) {
      LoggerFactory.getLogger(ScrubCommand.class).debug("--for is not a time", e);
    }
    throw new IllegalArgumentException(
        "--for takes a time with its unit, such as 4h or 90min, not '" + text + "'");
  }

  private int conclude(Scrubber.Outcome outcome, boolean resumable) {
    ScrubReport report = outcome.report();
    JsonObject json = new Gson().toJsonTree(report).getAsJsonObject();
    json.addProperty("finished", outcome.finished());
    print(
        json,
        () -> {
          show(report, outcome.finished());
          if (!outcome.finished()) {
            say(
                "Stopped before the end. %s",
                resumable
                    ? "The same command goes on from here."
                    : "With --state a scrub can go on where it stopped.");
          }
        });
    if (report.wrong() + report.missing() > report.healed()) {
      return Main.FOUND;
    }
    return report.unchecked() == 0 && outcome.finished() ? 0 : INCOMPLETE;
  }

  /** Under --json, standard output must wait for the end, so findings go to standard error. */
  private final class Printer implements Scrubber.Listener {
    @Override
    public void at(double share, String words) {
      progress().at(share, words);
    }

    @Override
    public void found(Finding f) {
      String place = f.node().isEmpty() ? "" : " on " + f.node();
      line(
          "%s %s: %s%s %s"
              .formatted(
                  f.state().toUpperCase(Locale.ROOT),
                  f.file(),
                  f.block(),
                  f.index() < 0 ? "" : " (index " + f.index() + place + ")",
                  f.detail()));
    }

    @Override
    public void treated(Healer.Heal h) {
      String format =
          switch (h.outcome()) {
            case "healed" -> "HEALED %s: %s; the wrong one is kept as %s";
            case "wouldHeal" -> "WOULD HEAL %s: %s, and keep the wrong one as %s";
            default -> "NOT HEALED %s: %s, since %s";
          };
      line(format.formatted(h.file(), h.block(), h.detail()));
    }

    @Override
    public void warn(String words) {
      ScrubCommand.this.warn(words);
    }

    private void line(String text) {

      (isJson() ? err() : out()).println(Output.safe(text));
    }
  }

  private void show(ScrubReport report, boolean finished) {
    report
        .wrongDataFiles()
        .forEach(file -> say("Readers of %s have seen wrong bytes: a data block was wrong.", file));
    List<String> reasons =
        Arrays.stream(LeftOut.values())
            .filter(why -> report.leftOut().getOrDefault(why.label(), 0L) > 0)
            .map(why -> report.leftOut().get(why.label()) + " (" + why.words() + ")")
            .toList();
    if (!reasons.isEmpty()) {
      say("Files left out: %s.", String.join(", ", reasons));
    }
    if (finished && report.groups() == 0 && report.findings().isEmpty()) {
      say("There is no erasure-coded data to check there.");
    }
    say(
        "Checked %d block groups: %s read on DataNodes, %s of fingerprints. %d wrong or inconsistent, %d missing, %d not checked.%s",
        report.groups(),
        Figures.size(report.diskBytes()),
        Figures.size(report.networkBytes()),
        report.wrong(),
        report.missing(),
        report.unchecked(),
        heal && !dryRun ? " " + report.healed() + " healed." : "");
  }
}
