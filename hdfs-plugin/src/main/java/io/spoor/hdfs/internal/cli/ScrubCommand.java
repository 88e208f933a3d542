package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.admin.Scrubber;
import io.spoor.hdfs.internal.config.Figures;
import io.spoor.hdfs.internal.config.Settings;
import java.io.IOException;
import java.util.Locale;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor scrub}. */
@Command(
    name = "scrub",
    description = {
      "Checks that the blocks of each Reed-Solomon group under a path agree, by fingerprints alone.",
      "The DataNodes read every block, and send almost nothing. Nothing is changed."
    },
    footer = {
      "",
      "Exit codes: 0 all sound, 1 a group is inconsistent, 2 could not run, 3 some not checked.",
      "",
      "Example:",
      "  spoor scrub --rate 200m /archive"
    })
final class ScrubCommand extends ReportCommand {
  private static final int INCOMPLETE = 3;

  @Option(
      names = "--rate",
      paramLabel = "BYTES",
      description =
          "The most bytes a second that all DataNodes together read, such as 200m (default: no limit).")
  private String rate = "";

  @Parameters(paramLabel = "PATH", description = "A file or directory.")
  private String path = "";

  @Override
  public Integer call() throws IOException {
    long limit = Settings.rate("--rate", rate);
    Path root = new Path(path);
    Scrubber.Result result =
        Scrubber.scrub(hadoop().cluster(root), root, limit, new ProgressLine(err())::show);
    long bad = result.findings().stream().filter(f -> !f.state().equals("unchecked")).count();
    print(
        result,
        () -> {
          result.findings().forEach(this::show);
          say(
              "Checked %d block groups: %s read on DataNodes, %s of fingerprints. %d wrong or inconsistent, %d not checked.",
              result.groups(),
              Figures.size(result.diskBytes()),
              Figures.size(result.networkBytes()),
              bad,
              result.findings().size() - bad);
        });
    return bad > 0 ? Main.FOUND : result.findings().isEmpty() ? 0 : INCOMPLETE;
  }

  private void show(Scrubber.Finding f) {
    say(
        "%s %s: %s%s %s",
        f.state().toUpperCase(Locale.ROOT),
        f.file(),
        f.block(),
        f.node().isEmpty() ? "" : " (index " + f.index() + " on " + f.node() + ")",
        f.detail());
  }
}
