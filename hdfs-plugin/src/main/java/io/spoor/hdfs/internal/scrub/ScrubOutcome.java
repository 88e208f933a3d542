package io.spoor.hdfs.internal.scrub;

import java.util.function.UnaryOperator;

/**
 * What came of one run of a scrub.
 *
 * @param finished whether it came to the end, and was not stopped by its limit or a signal
 * @param passed the bytes of files that the pass has behind it, of the {@code total}
 */
public record ScrubOutcome(
    ScrubReport report, boolean finished, Ledger.News news, long passed, long total) {
  public static ScrubOutcome none() {
    return new ScrubOutcome(ScrubReport.empty(), true, Ledger.News.NONE, 0, 0);
  }

  /** Adds the run on a further name service, whose paths it renames. */
  public ScrubOutcome and(ScrubOutcome other, UnaryOperator<String> shown) {
    return new ScrubOutcome(
        report.and(other.report, shown),
        finished && other.finished,
        news.plus(other.news),
        passed + other.passed,
        total + other.total);
  }
}
