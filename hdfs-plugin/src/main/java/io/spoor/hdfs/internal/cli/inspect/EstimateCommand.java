package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.GoalOptions;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.cli.support.WalkOptions;
import io.spoor.hdfs.internal.estimate.Estimator;
import io.spoor.hdfs.internal.estimate.RecoveryTime;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.internal.policy.Objective;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor estimate}. */
@Command(
    name = "estimate",
    description = {
      "Estimates what losing one DataNode costs, with and without Spoor, for the Reed-Solomon files under a path.",
      "It asks only the NameNode, and assumes that every other block can help."
    },
    footer = {
      "",
      "Examples:",
      "  spoor estimate /warehouse",
      "  spoor estimate --html estimate.html --link-rate 10Gbit/s /"
    })
public final class EstimateCommand extends ReportCommand {
  private static final String PAGE = "spoor-estimate.html";

  @Parameters(arity = "1..*", paramLabel = "PATH", description = "Files, directories or globs.")
  private List<String> paths = new ArrayList<>();

  @Mixin private final GoalOptions options = new GoalOptions();
  @Mixin private final WalkOptions walk = new WalkOptions();

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description =
          "Also write a page with charts, by policy and directory. It replaces only such a page.")
  private String html = "";

  @Option(
      names = "--link-rate",
      paramLabel = "RATE",
      description = "For the page's times: what each DataNode's link can spare (default 2Gbit/s).")
  private String linkRate = "2Gbit/s";

  @Option(
      names = "--disk-rate",
      paramLabel = "RATE",
      description =
          "For the page's times: what each DataNode's disks together can spare (default 600m).")
  private String diskRate = "600m";

  @Override
  public Integer call() throws IOException {
    long link = Values.rate("--link-rate", linkRate);
    long disk = Values.rate("--disk-rate", diskRate);
    WalkOptions.Scope scope = walk.scope(hadoop(), FileNames.paths(paths));
    Optional<Target> page = html.isEmpty() ? Optional.empty() : Optional.of(page());
    Estimator.Breakdown found =
        new Estimator(options.goal(Objective.TRAFFIC), progress())
            .estimate(scope.areas(), scope.unseen());
    if (page.isPresent()) {
      String clusters =
          scope.areas().stream()
              .map(area -> area.cluster().fs().getUri().toString())
              .collect(Collectors.joining(", "));
      RecoveryTime time = new RecoveryTime(found.total().dataNodes(), link, disk);
      String text =
          new EstimatePage(String.join(", ", paths) + " on " + clusters, found, time).html();
      page.get().write(Modes.ANYONE, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }
    print(found.total(), () -> show(found.total()));
    return 0;
  }

  private Target page() throws IOException {
    if (!FileNames.isStandardOutput(html)) {
      Place file = localFiles().destination(html, PAGE);
      if (file.isRegularFile()
          && !EstimatePage.START.startsWith(file.head(EstimatePage.START.length()))) {
        throw new IOException(
            file + " exists, and is no page of an earlier estimate: give another name");
      }
    }
    Target target = localFiles().target(html, PAGE, true);
    target.check(List.of());
    return target;
  }

  private void show(Estimator.Estimate mean) {
    sayEach("Skipped %s", mean.skipped());
    sayEach("%s", walk.excluded());
    if (mean.otherCodecGroups() > 0) {
      say("Left out: %d block groups whose codec is not Reed-Solomon.", mean.otherCodecGroups());
    }
    if (mean.groups() == 0) {
      say("There is no Reed-Solomon data there, so Spoor would change no rebuild.");
    } else {
      say("%d Reed-Solomon block groups on %d DataNodes.", mean.groups(), mean.dataNodes());
      Table table = new Table().row("Losing one DataNode, on average", "Spoor", "stock", "");
      compare(table, "over the network", mean.networkBytes(), mean.stockNetworkBytes());
      if (mean.stockCrossRackBytes() > 0) {
        compare(table, "of that, between racks", mean.crossRackBytes(), mean.stockCrossRackBytes());
      }
      compare(table, "read from disk", mean.diskBytes(), mean.stockDiskBytes());
      out().print(table);
    }
    Estimator.Replicated replicated = mean.replicated();
    if (replicated.files() > 0) {
      say(
          "%d replicated files take %s. Erasure-coded as RS-6-3 they would take %s, %s; see 'spoor convert --dry-run --policy RS-6-3 PATH'.",
          replicated.files(),
          Figures.size(replicated.storedBytes()),
          Figures.size(replicated.erasureCodedBytes()),
          Output.change(replicated.erasureCodedBytes(), replicated.storedBytes()));
    }
    if (replicated.otherFiles() > 0) {
      say(
          "%d %sreplicated files would not gain from erasure coding: they are small, or have one replica.",
          replicated.otherFiles(), replicated.files() > 0 ? "more " : "");
    }
  }

  private static void compare(Table table, String name, long ours, long stock) {
    table.row(name, Figures.size(ours), Figures.size(stock), Output.change(ours, stock));
  }
}
