package io.spoor.hdfs.internal.cli.inspect;

import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cli.support.Table;
import io.spoor.hdfs.internal.cli.support.WalkOptions;
import io.spoor.hdfs.internal.risk.Risk;
import io.spoor.hdfs.internal.risk.RiskSurvey;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.Area;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.fs.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor risk}. */
@Command(
    name = "risk",
    description = {
      "Counts the block groups by how many more losses they can take, names the worst files, and finds groups that lie badly.",
      "It asks only the NameNode, and reads no data."
    },
    footer = {
      "",
      "Exit codes: 0 nothing is at risk, 1 something is, 2 could not run, 3 something could not be seen.",
      "",
      "Examples:",
      "  spoor risk",
      "  spoor risk /warehouse --if-lost dn17 /rack4"
    })
public final class RiskCommand extends ReportCommand {
  private static final int INCOMPLETE = 3;
  private static final int SHOWN = 10;

  @Parameters(
      arity = "0..*",
      paramLabel = "PATH",
      description = "Files, directories or globs (default: /). They go before --if-lost.")
  private List<String> paths = new ArrayList<>();

  @Option(
      names = "--if-lost",
      arity = "1..*",
      paramLabel = "HOST|/RACK",
      description =
          "Say whether these may be switched off now: every group must keep a block to spare. Superuser only.")
  private List<String> ifLost = new ArrayList<>();

  @Mixin private final WalkOptions walk = new WalkOptions();

  @Override
  public Integer call() throws IOException {
    List<Path> roots = FileNames.paths(paths.isEmpty() ? List.of("/") : paths);
    List<String> names = Values.list(ifLost);
    if (names.isEmpty() && !ifLost.isEmpty()) {
      throw new IllegalArgumentException("--if-lost takes DataNodes or racks");
    }
    WalkOptions.Scope scope = walk.scope(hadoop(), roots);
    // A mount table may show only a part of a name service, and the DataNodes hold all of it.
    boolean all = !names.isEmpty() && paths.isEmpty();
    List<Area> areas =
        all ? scope.areas().stream().map(RiskCommand::whole).toList() : scope.areas();
    RiskSurvey survey = new RiskSurvey(areas, names, progress());
    if (all) {
      survey.widen(hadoop().federation(), root -> walk.whole(hadoop().service(root)));
    }
    Risk risk = survey.run(all ? List.of() : scope.unseen());
    print(risk, () -> show(risk));
    return risk.atRisk() ? FOUND : risk.isComplete() ? 0 : INCOMPLETE;
  }

  private static Area whole(Area area) {
    return new Area(area.cluster(), List.of(new Path("/")), area.walk());
  }

  private void show(Risk risk) {
    say("%s", verdict(risk));
    if (!risk.ifLost().isEmpty() && !paths.isEmpty()) {
      say(
          "That is for %s alone. Without a path it is for all data on those DataNodes.",
          Figures.few(paths));
    }
    if (!risk.silent().isEmpty()) {
      say("Counted as lost, since they have fallen silent: %s.", String.join(", ", risk.silent()));
    }
    if (risk.groups() > 0) {
      Table table = new Table().row("Blocks to spare", "groups", "data", "groups that lack blocks");
      for (Risk.Level level : risk.bySpare()) {
        table.row(
            spare(level.spare()), level.groups(), Figures.size(level.bytes()), level.lacking());
      }
      out().println();
      out().print(table);
    }
    if (!risk.worstFiles().isEmpty()) {
      Table table = new Table().row("Worst files", "to spare", "groups", "data");
      for (Risk.File file : risk.worstFiles().stream().limit(SHOWN).toList()) {
        table.row(
            Figures.shortened(file.path()),
            spare(file.spare()),
            file.groups(),
            Figures.size(file.bytes()));
      }
      out().println();
      out().print(table);
    }
    for (Risk.Finding finding : risk.findings()) {
      out().println();
      say("PROBLEM with %d groups: %s.", finding.groups(), finding.what());
      say("  Such as in: %s", Figures.few(finding.files()));
      say("  Fix: %s.", finding.fix());
    }
    showNotes(risk);
  }

  private void showNotes(Risk risk) {
    sayEach("%s", walk.excluded());
    sayEach("Not counted: %s", risk.unseen());
    sayEach("Note: %s.", risk.notes());
    if (risk.beingWritten() > 0) {
      say(
          "Note: %d files are being written, and their last blocks are not counted.",
          risk.beingWritten());
    }
    if (!risk.denied().isEmpty()) {
      say("Not counted, since permission is denied: %s", Figures.few(risk.denied()));
    }
  }

  private static String spare(int spare) {
    return spare < 0 ? "LOST" : String.valueOf(spare);
  }

  private static String verdict(Risk risk) {
    if (!risk.atRisk() && !risk.isComplete()) {
      return "UNKNOWN: nothing is amiss in what was seen, but some data was not.";
    }
    long lost = risk.groupsWithSpare(-1);
    long bare = risk.groupsWithSpare(0);
    long lacking = risk.bySpare().stream().mapToLong(Risk.Level::lacking).sum();
    String replicated =
        risk.replicatedLost() == 0
            ? ""
            : " %d replicated blocks %s no replica."
                .formatted(risk.replicatedLost(), risk.ifLost().isEmpty() ? "have" : "would have");
    if (!risk.ifLost().isEmpty()) {
      return risk.atRisk()
          ? "NO: without %d more DataNodes, %d block groups could not be read, and %d would have no block to spare.%s"
              .formatted(risk.ifLost().size(), lost, bare, replicated)
          : "YES: without %d more DataNodes, all data could be read, and every block group would have a block to spare."
              .formatted(risk.ifLost().size());
    }
    if (risk.atRisk() && lacking == 0) {
      return "AT RISK: all %d block groups are whole, but not all data is safe.%s"
          .formatted(risk.groups(), replicated);
    }
    return risk.atRisk()
        ? "AT RISK: %d of %d block groups lack blocks. %d cannot be read, and %d are one loss from that.%s"
            .formatted(lacking, risk.groups(), lost, bare, replicated)
        : "Nothing is at risk: all %d block groups are whole.".formatted(risk.groups());
  }
}
