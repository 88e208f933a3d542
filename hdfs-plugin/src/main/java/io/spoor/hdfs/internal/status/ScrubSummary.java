package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.damage.ScrubRecord;
import io.spoor.hdfs.internal.ipc.Notes;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What scrubs have left open.
 *
 * @param files those that have open findings. Only the superuser is told them.
 * @param salvage those of them that heal cannot mend, or has refused
 * @param lastPass when the last full pass ended, or empty for never
 * @param lastPassPaths what it covered
 * @param problem why the record could not be read, or empty
 */
public record ScrubSummary(
    long openFindings,
    List<String> files,
    List<String> salvage,
    long acknowledged,
    String lastPass,
    List<String> lastPassPaths,
    long lastPassUnchecked,
    String problem) {

  /** Reads the record, and passes its figures on to the DataNodes' metrics. */
  static ScrubSummary read(ClusterClient cluster) {
    try {
      if (!cluster.isSuperuser()) {
        return asPublished(cluster);
      }
      ScrubRecord kept = ScrubRecord.read(cluster.fs()).withoutGone(cluster.fs());
      kept.publish(cluster);
      Optional<ScrubRecord.Pass> pass = kept.fullPass();
      List<ScrubRecord.Open> open = kept.unacknowledged();
      return new ScrubSummary(
          open.size(),
          open.stream().map(ScrubRecord.Open::file).distinct().toList(),
          open.stream()
              .filter(each -> each.salvage() || each.index() < 0)
              .map(ScrubRecord.Open::file)
              .distinct()
              .toList(),
          kept.findings().size() - open.size(),
          time(pass.map(last -> last.endedMillis() / 1000).orElse(0L)),
          pass.map(ScrubRecord.Pass::paths).orElse(List.of()),
          pass.map(ScrubRecord.Pass::unchecked).orElse(0L),
          "");
    } catch (IOException e) {
      return new ScrubSummary(0, List.of(), List.of(), 0, "", List.of(), 0, Failures.describe(e));
    }
  }

  /** The record names files, so others get the figures that the DataNodes have been told. */
  private static ScrubSummary asPublished(ClusterClient cluster) throws IOException {
    Notes question = new Notes(cluster.id(), null);
    Notes.Scrub told =
        cluster.askAll((client, node) -> client.notes(node, question)).stream()
            .flatMap(answer -> answer.value().map(Notes::scrub).stream())
            .max(
                Comparator.comparingLong(Notes.Scrub::lastPassSeconds)
                    .thenComparingLong(Notes.Scrub::openFindings))
            .orElseThrow(
                () ->
                    new IOException(
                        "no command of the superuser has told them to the DataNodes since those started"));
    return new ScrubSummary(
        told.openFindings(),
        List.of(),
        List.of(),
        0,
        time(told.lastPassSeconds()),
        told.lastPassSeconds() == 0 ? List.of() : List.of("/"),
        0,
        "");
  }

  private static String time(long seconds) {
    return seconds == 0 ? "" : Instant.ofEpochSecond(seconds).toString();
  }

  public String describeFindings() {
    return "scrub has %d open findings of wrong blocks, in %s"
        .formatted(
            openFindings,
            files.isEmpty() ? "files that the superuser is told" : Figures.few(files));
  }

  /** Returns what to do about them. */
  public String next() {
    String heal = "run 'spoor scrub --heal' on the files";
    if (salvage.isEmpty()) {
      return heal;
    }
    return (salvage.size() < files.size() ? heal + ", but " : "")
        + "heal cannot mend "
        + Figures.few(salvage)
        + ", whose readers may get wrong bytes: use 'spoor salvage FILE DIR'";
  }

  public String describePass() {
    if (!problem.isEmpty()) {
      return "Scrub's findings are not known: " + problem;
    }
    return (lastPass.isEmpty()
            ? "No full scrub is on record"
            : "The last full scrub, of %s, ended at %s%s"
                .formatted(
                    String.join(", ", lastPassPaths),
                    lastPass,
                    lastPassUnchecked == 0 ? "" : ", with " + lastPassUnchecked + " not checked"))
        + (acknowledged == 0 ? "" : ". " + acknowledged + " findings are acknowledged");
  }
}
