package io.spoor.hdfs.internal.cli.scrub;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Signals;
import io.spoor.hdfs.internal.cli.support.WalkOptions;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.heal.Treatment;
import io.spoor.hdfs.internal.scrub.Ledger;
import io.spoor.hdfs.internal.scrub.ScrubListener;
import io.spoor.hdfs.internal.scrub.ScrubOptions;
import io.spoor.hdfs.internal.scrub.ScrubOutcome;
import io.spoor.hdfs.internal.scrub.Scrubber;
import io.spoor.hdfs.internal.scrub.StateHome;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.Area;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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
      "Exit codes: 0 all sound, healed or acknowledged, 1 a block is wrong or missing, 2 could not run, 3 some not checked, 4 stopped early.",
      "With --for or --state, 1 is for new findings alone, and 5 means that the pass has ended with known ones.",
      "",
      "Examples:",
      "  spoor scrub --rate 200m --state scrub.json /archive '/logs/2026-*'",
      "  spoor scrub --for 4h /",
      "  spoor scrub --heal /archive/file"
    })
public final class ScrubCommand extends ReportCommand {
  private static final int INCOMPLETE = 3;
  private static final int STOPPED = 4;
  private static final int KNOWN = 5;

  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes a second that all DataNodes together read, such as 200m (default: no limit).")
  private String rate = "";

  @Option(
      names = "--node-rate",
      paramLabel = "BYTES",
      description = "The most bytes a second that each DataNode reads (default: no limit).")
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
          "Keep the position in this local file or URI, and go on from it. It is removed at the end.")
  private String state = "";

  @Option(
      names = "--for",
      paramLabel = "TIME",
      description =
          "Stop after this time, such as 4h. The same command goes on from there. Without --state the position is kept in HDFS.")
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

  @Option(
      names = "--acknowledge",
      description =
          "Keep what this finds on record, but let it raise no more alerts. Superuser only.")
  private boolean acknowledge;

  @Mixin private final WalkOptions walk = new WalkOptions();

  @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, directories or globs.")
  private List<String> paths = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    if ((dryRun || force) && !heal) {
      throw new IllegalArgumentException((dryRun ? "--dry-run" : "--force") + " goes with --heal");
    }
    if (acknowledge && heal) {
      throw new IllegalArgumentException(
          "--acknowledge does not go with --heal: heal first, and acknowledge what is left");
    }
    long all = Values.rate("--rate", rate);
    long each = Values.rate("--node-rate", nodeRate);
    Optional<Duration> time = Optional.ofNullable(limit).map(text -> Values.period("--for", text));
    Optional<Place> kept =
        state.isEmpty()
            ? Optional.empty()
            : Optional.of(localFiles().destination(state, "spoor-scrub.json"));
    Optional<Path> copies = heal ? Optional.of(FileNames.path(quarantine)) : Optional.empty();
    if (!showsProgress) {
      progress().keepOutOfLogs();
    }
    WalkOptions.Scope scope = walk.scope(hadoop(), FileNames.paths(paths));
    ScrubOutcome outcome = ScrubOutcome.none();
    Signals signals = new Signals();
    try (signals) {
      long start = Ticker.SYSTEM.nanos();
      int left = scope.areas().size();
      for (Area area : scope.areas()) {
        // Each name service has a position of its own, and an even share of the time that is left.
        int sharing = left--;
        Optional<Duration> share =
            time.map(whole -> whole.minusNanos(Ticker.SYSTEM.nanos() - start).dividedBy(sharing));
        Optional<Place> own =
            kept.map(
                file ->
                    scope.areas().size() == 1
                        ? file
                        : file.parent().child(file.name() + "." + area.cluster().id()));
        Function<Optional<Place>, ScrubOptions> options =
            position ->
                new ScrubOptions(
                    area.paths(),
                    all,
                    each,
                    since,
                    position,
                    share,
                    copies,
                    dryRun,
                    force,
                    acknowledge,
                    area.walk());
        ScrubOptions chosen = options.apply(stateOf(area.cluster(), options.apply(own)));
        outcome =
            outcome.and(Scrubber.scrub(area.cluster(), chosen, new Printer()), area.walk().shown());
      }
      return conclude(outcome, scope, time.isPresent() || kept.isPresent());
    }
  }

  private Optional<Place> stateOf(ClusterClient cluster, ScrubOptions options) throws IOException {
    if (options.limit().isEmpty() || options.state().isPresent()) {
      return options.state();
    }
    Place local = localFiles().place(System.getProperty("user.home")).child(".spoor");
    return Optional.of(StateHome.of(cluster, options, local));
  }

  private int conclude(ScrubOutcome outcome, WalkOptions.Scope scope, boolean resumable) {
    Ledger.News news = outcome.news();
    JsonObject json = new Gson().toJsonTree(outcome.report()).getAsJsonObject();
    json.addProperty("finished", outcome.finished());
    json.addProperty(
        "passDone",
        outcome.finished()
            ? 1
            : Figures.rounded((double) outcome.passed() / (double) Math.max(1, outcome.total())));
    json.addProperty("newFindings", news.fresh());
    json.addProperty("openFindings", news.open());
    json.addProperty("acknowledged", news.acknowledged());
    json.add("unseen", new Gson().toJsonTree(scope.unseen()));
    print(
        json,
        () -> {
          sayEach("Left out %s", scope.unseen());
          sayEach("%s", walk.excluded());
          sayEach("%s", ScrubText.summary(outcome, heal && !dryRun, resumable));
        });
    int exit = exit(outcome, resumable);
    // A mount that is not HDFS holds no block group, but one that leads nowhere may have.
    return exit == 0 && scope.dangling() ? INCOMPLETE : exit;
  }

  private static int exit(ScrubOutcome outcome, boolean resumable) {
    Ledger.News news = outcome.news();
    if (news.open() > 0 && (!resumable || news.fresh() > 0)) {
      return FOUND;
    }
    if (news.gaps() > 0 || (outcome.finished() && outcome.report().unchecked() > 0)) {
      return INCOMPLETE;
    }
    return !outcome.finished() ? STOPPED : news.open() > 0 ? KNOWN : 0;
  }

  /** Under --json, standard output must wait for the end, so findings go to standard error. */
  private final class Printer implements ScrubListener {
    @Override
    public void at(double share, String words) {
      progress().at(share, words);
    }

    @Override
    public void found(Finding finding, Ledger.Age age) {
      line(ScrubText.finding(finding, age));
    }

    @Override
    public void treated(Treatment.Heal heal, String file) {
      line(ScrubText.heal(heal, file));
    }

    @Override
    public void warn(String words) {
      ScrubCommand.this.warn(words);
    }

    private void line(String text) {

      (isJson() ? err() : out()).println(Output.safe(text));
    }
  }
}
