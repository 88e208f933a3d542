package io.spoor.hdfs.internal.cli.scrub;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import io.spoor.hdfs.internal.salvage.ByteRanges;
import io.spoor.hdfs.internal.salvage.Salvage;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor salvage}. */
@Command(
    name = "salvage",
    description = {
      "Gets the data out of a file whose blocks contradict each other. It writes the file as each reading of the evidence gives it, the likeliest first.",
      "It needs read permission, and changes nothing in the cluster."
    },
    footer = {
      "",
      "Exit codes: 0 readings were written, 1 none passed --check, 2 could not run.",
      "",
      "Examples:",
      "  spoor salvage /logs/day1.gz saved --check 'gzip -t'",
      "  spoor salvage /data/part-7 hdfs:///tmp/saved --without 1,4"
    })
public final class SalvageCommand extends ReportCommand {
  /** With --check, at least so many readings are tried. */
  private static final int TRIES = 1000;

  private static final int SHOWN = 5;

  @Option(
      names = "--max",
      paramLabel = "N",
      description = "The most readings to write (default 10).")
  private int max = 10;

  @Option(
      names = "--without",
      paramLabel = "LIST",
      description = "The indices of blocks not to trust, such as 1,4.")
  private List<String> without = new ArrayList<>();

  @Option(
      names = "--check",
      paramLabel = "COMMAND",
      description =
          "Keep only readings for which this exits with 0. It gets the reading as its last argument, or in place of {}.")
  private @Nullable String check;

  @Option(
      names = "--quarantine",
      paramLabel = "DIR",
      description = "Where heal has kept blocks (default /system/spoor-quarantine).")
  private String quarantine = Quarantine.USUAL;

  @Option(
      names = {"-f", "--force"},
      description = "Replace the readings of an earlier run.")
  private boolean force;

  @Parameters(index = "0", paramLabel = "FILE", description = "An erasure-coded file in HDFS.")
  private String name = "";

  @Parameters(
      index = "1",
      paramLabel = "DIR",
      description =
          "A local directory, or a URI such as hdfs:///tmp/saved. It is created if need be.")
  private String directory = "";

  private record Kept(
      String path,
      int rank,
      List<Salvage.Distrust> distrusts,
      List<ByteRanges.Range> differs,
      long differingBytes) {}

  /**
   * Of all that are {@code possible}, some were {@code tried}, and of those the {@code readings}
   * kept.
   */
  private record Report(
      String file, int possible, int tried, List<Kept> readings, List<String> notes) {}

  @Override
  public Integer call() throws IOException {
    if (max < 1 || (check != null && check.strip().isEmpty())) {
      throw new IllegalArgumentException(
          max < 1 ? "--max is 1 or more" : "--check needs a command");
    }
    List<Integer> distrusted = Values.numbers("--without", without);
    Place file = clusterFiles().only(name);
    Place into = localFiles().place(directory);
    List<String> earlier = earlier(into, file);
    ClusterClient cluster = hadoop().service(file.path());
    Quarantine kept = new Quarantine(cluster, FileNames.path(quarantine));
    Salvage salvage =
        new Salvage(cluster, file.path().toUri().getPath(), distrusted, kept, progress());
    if (!into.fs().mkdirs(into.path())) {
      throw new IOException("cannot create the directory " + into);
    }
    List<Kept> readings = new ArrayList<>();
    int tried = 0;
    for (;
        readings.size() < max && tried < Math.min(salvage.readings(), Math.max(max, TRIES));
        tried++) {
      Salvage.Reading reading = salvage.next();
      Place target =
          into.child(
              String.format(
                  Locale.ROOT,
                  "reading-%0" + Math.max(2, ("" + max).length()) + "d-%s",
                  readings.size() + 1,
                  file.name()));
      if (write(reading, target, Modes.limitOf(file))) {
        earlier.remove(target.name());
        readings.add(
            new Kept(
                target.toString(),
                tried + 1,
                reading.distrusted(),
                reading.differences().ranges(),
                reading.differences().bytes()));
      }
    }
    // What is left of an earlier run would pass for a reading of this one.
    for (String stale : readings.isEmpty() ? List.<String>of() : earlier) {
      into.fs().delete(into.child(stale).path(), false);
    }
    Report report =
        new Report(
            file.path().toUri().getPath(), salvage.readings(), tried, readings, salvage.notes());
    print(report, () -> show(report));
    return readings.isEmpty() ? FOUND : 0;
  }

  private List<String> earlier(Place into, Place file) throws IOException {
    if (into.status().isPresent() && !into.isDirectory()) {
      throw new IOException(into + " is a file: name a directory");
    }
    List<String> names = new ArrayList<>(into.isDirectory() ? into.names() : List.of());
    names.removeIf(each -> !each.matches("reading-[0-9]+-" + Pattern.quote(file.name())));
    if (!names.isEmpty() && !force) {
      throw new IOException(
          into.child(names.get(0))
              + " exists: name another directory, or replace the earlier readings with --force");
    }
    return names;
  }

  /** Returns whether the reading was kept. */
  private boolean write(Salvage.Reading reading, Place target, int limit) throws IOException {
    String command = check;
    if (command == null) {
      Target.of(target, force).write(limit, out -> reading.writeTo(out, progress()));
      return true;
    }
    // The program needs a local file, and may go by the end of its name.
    boolean local = target.local().isPresent();
    Place beside =
        local
            ? target
            : localFiles().place(System.getProperty("java.io.tmpdir")).child(target.name());
    int mode = local ? limit : Modes.OWNER;
    String ending = target.name().replaceAll("^[^.]*", "");
    try (AtomicFileWriter trial =
        new AtomicFileWriter(beside, ending, mode, partial -> partial.create(mode))) {
      reading.writeTo(trial, progress());
      trial.finish();
      if (!new CheckCommand(command).accepts(trial.partial().local().orElseThrow().toFile())) {
        return false;
      }
      if (local) {
        trial.commit(force);
      } else {
        try (InputStream in = trial.partial().open()) {
          Target.of(target, force).write(limit, in::transferTo);
        }
      }
      return true;
    }
  }

  private void show(Report report) {
    for (Kept reading : report.readings) {
      say("%s", reading.path);
      reading.distrusts.forEach(
          d ->
              say(
                  "  distrusts block %d of group %d, on %s: %s",
                  d.index(), d.group(), d.source(), d.why()));
      if (reading.differs.isEmpty()) {
        say("  is the same as an ordinary read");
      } else {
        say(
            "  differs from an ordinary read in %s, within bytes %s%s",
            Figures.size(reading.differingBytes),
            reading.differs.stream()
                .limit(SHOWN)
                .map(range -> range.from() + "-" + (range.to() - 1))
                .collect(Collectors.joining(", ")),
            reading.differs.size() > SHOWN
                ? " and " + (reading.differs.size() - SHOWN) + " more ranges, which --json lists"
                : "");
      }
    }
    sayEach("Note: %s.", report.notes);
    String possible =
        report.possible == Integer.MAX_VALUE ? "billions of" : String.valueOf(report.possible);
    if (check != null) {
      say(
          "Tried %d of %s readings, and %d passed the check.",
          report.tried, possible, report.readings.size());
    } else if (report.possible == 1) {
      say("The evidence has one reading.");
    } else {
      say(
          "Wrote %d of %s readings, the likeliest first. At most one is right: find it with --check COMMAND.",
          report.tried, possible);
    }
    if (report.tried < report.possible) {
      say("For the others, raise --max, or rule blocks out with --without.");
    }
    if (report.file.endsWith(BalancedFiles.SUFFIX)) {
      say(
          "The readings are in the balanced layout: 'spoor get' decodes one, and 'spoor restore' puts it back.");
    }
  }

  /** A user's program that accepts or rejects a file, by its exit code. */
  private record CheckCommand(String line) {
    private static final int CANNOT_RUN = 126;
    private static final int NOT_FOUND = 127;

    /**
     * Runs it in the shell. The file is its standard input, and its last argument or whatever {}
     * stands for.
     */
    boolean accepts(File file) throws IOException {
      String script = line.contains("{}") ? line.replace("{}", "\"$1\"") : line + " \"$1\"";
      Process process =
          new ProcessBuilder("sh", "-c", script, "sh", file.getPath())
              .redirectInput(file)
              .redirectErrorStream(true)
              .start();
      try (InputStream output = process.getInputStream()) {
        String start = new String(output.readNBytes(300), StandardCharsets.UTF_8).strip();
        output.transferTo(new IOUtils.NullOutputStream());
        int exit = process.waitFor();
        if (exit == CANNOT_RUN
            || exit == NOT_FOUND
            || (exit == 2 && start.contains("yntax error"))) {
          throw new IOException("--check cannot run '" + line + "': " + start);
        }
        return exit == 0;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException("stopped");
      } finally {
        process.destroy();
      }
    }
  }
}
