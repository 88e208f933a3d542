package io.spoor.hdfs.internal.inspect;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.ScrubRecord;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What scrubs have left open.
 *
 * @param files the first few that have open findings
 * @param lastPass when the last full pass ended, or empty for never
 * @param lastPassPaths what it covered
 * @param problem why the record could not be read, or empty
 */
public record ScrubSummary(
    long openFindings,
    List<String> files,
    String lastPass,
    List<String> lastPassPaths,
    long lastPassUnchecked,
    String problem) {
  /** What to do about open findings. */
  public static final String NEXT = "run 'spoor scrub --heal' on the files";

  private static final int NAMED = 5;

  /** Reads the record, and passes its figures on to the DataNodes' metrics. */
  static ScrubSummary read(ClusterClient cluster) {
    try {
      ScrubRecord kept = ScrubRecord.read(cluster.fs()).withoutGone(cluster.fs());
      kept.publish(cluster);
      Optional<ScrubRecord.Pass> pass = Optional.ofNullable(kept.lastPass());
      return new ScrubSummary(
          kept.findings().size(),
          kept.findings().stream().map(ScrubRecord.Open::file).distinct().limit(NAMED).toList(),
          pass.map(last -> Instant.ofEpochSecond(last.endedMillis() / 1000).toString()).orElse(""),
          pass.map(ScrubRecord.Pass::paths).orElse(List.of()),
          pass.map(ScrubRecord.Pass::unchecked).orElse(0L),
          "");
    } catch (IOException e) {
      return new ScrubSummary(0, List.of(), "", List.of(), 0, Failures.describe(e));
    }
  }

  /** Returns the open findings in words. */
  public String describeFindings() {
    return "scrub has %d open findings of wrong blocks, in %s%s"
        .formatted(
            openFindings,
            String.join(", ", files),
            files.size() == NAMED ? " and perhaps more" : "");
  }

  /** Returns the last pass in words. */
  public String describePass() {
    if (!problem.isEmpty()) {
      return "Scrub's findings are not known: " + problem;
    }
    return lastPass.isEmpty()
        ? "No full scrub is on record"
        : "The last full scrub, of %s, ended at %s%s"
            .formatted(
                String.join(", ", lastPassPaths),
                lastPass,
                lastPassUnchecked == 0 ? "" : ", with " + lastPassUnchecked + " not checked");
  }
}
