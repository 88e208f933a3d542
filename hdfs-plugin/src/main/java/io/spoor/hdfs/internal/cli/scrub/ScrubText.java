package io.spoor.hdfs.internal.cli.scrub;

import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.heal.Treatment;
import io.spoor.hdfs.internal.scrub.Ledger;
import io.spoor.hdfs.internal.scrub.ScrubOutcome;
import io.spoor.hdfs.internal.scrub.ScrubReport;
import io.spoor.hdfs.internal.text.Figures;
import io.spoor.hdfs.internal.walk.LeftOut;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** What {@code scrub} prints for a person. */
final class ScrubText {
  private ScrubText() {}

  static String finding(Finding f, Ledger.Age age) {
    String place = f.node().isEmpty() ? "" : " on " + f.node();
    return "%s %s: %s%s %s%s"
        .formatted(
            f.state().name(),
            f.file(),
            f.block(),
            f.index() < 0 ? "" : " (index " + f.index() + place + ")",
            f.detail(),
            age == Ledger.Age.NEW ? "" : " (" + age.name().toLowerCase(Locale.ROOT) + ")");
  }

  static String heal(Treatment.Heal h, String file) {
    String format =
        switch (h.outcome()) {
          case HEALED -> "HEALED %s: %s; the wrong one is kept as %s";
          case WOULD_HEAL -> "WOULD HEAL %s: %s, and keep the wrong one as %s";
          case LEFT -> "NOT HEALED %s: %s, since %s";
        };
    return format.formatted(file, h.block(), h.detail());
  }

  private static List<String> harmToReaders(ScrubReport report) {
    List<String> lines = new ArrayList<>();
    for (String file : report.wrongDataFiles()) {
      lines.add("Readers of " + file + " have seen wrong bytes: a data block was wrong.");
    }
    Set<String> named = new HashSet<>(report.wrongDataFiles());
    for (Finding finding : report.findings()) {
      if (finding.state() == Finding.State.INCONSISTENT && named.add(finding.file())) {
        lines.add(
            "Readers of %s may have seen wrong bytes: its blocks contradict each other."
                .formatted(finding.file()));
      }
    }
    return lines;
  }

  static List<String> summary(ScrubOutcome outcome, boolean healing, boolean resumable) {
    ScrubReport report = outcome.report();
    List<String> lines = harmToReaders(report);
    List<String> reasons =
        Arrays.stream(LeftOut.values())
            .filter(why -> report.leftOut().getOrDefault(why.label(), 0L) > 0)
            .map(why -> report.leftOut().get(why.label()) + " (" + why.words() + ")")
            .toList();
    if (!reasons.isEmpty()) {
      lines.add("Files left out: " + String.join(", ", reasons) + ".");
    }
    if (outcome.finished() && report.groups() == 0 && report.findings().isEmpty()) {
      lines.add("There is no erasure-coded data to check there.");
    }
    lines.add(
        "Checked %d block groups: %s read on DataNodes, %s of fingerprints. %d wrong or inconsistent, %d missing, %d not checked.%s"
            .formatted(
                report.groups(),
                Figures.size(report.diskBytes()),
                Figures.size(report.networkBytes()),
                report.wrong(),
                report.missing(),
                report.unchecked(),
                healing ? " " + report.healed() + " healed." : ""));
    Ledger.News news = outcome.news();
    if (resumable || news.acknowledged() > 0) {
      lines.add(
          "This run found %d new. Of this pass, %d are open, and %d acknowledged."
              .formatted(news.fresh(), news.open(), news.acknowledged()));
    }
    if (!outcome.finished()) {
      lines.add(
          "Stopped before the end%s. %s"
              .formatted(
                  outcome.total() == 0
                      ? ""
                      : ", with " + 100 * outcome.passed() / outcome.total() + "% of the pass done",
                  resumable
                      ? "The same command goes on from here."
                      : "With --state a scrub can go on where it stopped."));
    }
    return lines;
  }
}
