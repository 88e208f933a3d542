package io.spoor.hdfs.internal.cli.shards;

import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.Archive;
import io.spoor.hdfs.internal.shards.Durability;
import io.spoor.hdfs.internal.shards.Findings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** What the four {@code shards} commands share. */
abstract class ArchiveCommand extends ReportCommand {
  /** What a command does with one archive. */
  interface Work {
    Findings on(Archive archive) throws IOException;
  }

  Archive archive(Place directory) {
    return new Archive(directory, progress());
  }

  /**
   * Works on each archive that some names or globs give, and returns the worst exit code. The JSON
   * is one report for one plain name, and else an array.
   *
   * @param conclusion prints what a person should read after the faults
   */
  int each(List<String> names, Work work, Consumer<Findings> conclusion, Predicate<Findings> amiss)
      throws IOException {
    List<Place> places = new ArrayList<>();
    for (String name : names) {
      places.addAll(clusterFiles().matches(name));
    }
    if (places.equals(List.of(clusterFiles().place(names.get(0))))) {
      Findings findings = work.on(archive(places.get(0)));
      report(places.get(0), findings, conclusion);
      return amiss.test(findings) ? FOUND : 0;
    }
    List<Map<String, Object>> reports = new ArrayList<>();
    int exit = 0;
    for (Place place : places) {
      try {
        Findings findings = work.on(archive(place));
        findings.warnings().forEach(this::warn);
        reports.add(ArchiveReport.found(place, findings));
        if (!isJson()) {
          say("%s:", place);
          tell(findings, conclusion);
        }
        exit = Math.max(exit, amiss.test(findings) ? FOUND : 0);
      } catch (IOException e) {
        err().println(Output.error(e));
        exit = FAILED;
      }
    }
    print(reports, () -> {});
    return exit;
  }

  void report(Place directory, Findings findings, Consumer<Findings> conclusion) {
    findings.warnings().forEach(this::warn);
    print(ArchiveReport.found(directory, findings), () -> tell(findings, conclusion));
  }

  private void tell(Findings findings, Consumer<Findings> conclusion) {
    findings.faults().forEach((shard, fault) -> say("%s", fault.of(shard)));
    if (!findings.located().isEmpty()) {
      say("The list decoder located wrong bytes in shards %s.", findings.located());
    }
    conclusion.accept(findings);
    findings.durability().ifPresent(this::tell);
  }

  void tell(Durability stored) {
    if (stored.moved() > 0) {
      say("Moved %d shard(s) to spread them better.", stored.moved());
    }
    say(
        "Each shard is stored %s. The archive survives the loss of any %d DataNode(s), or %d rack(s).",
        stored.replication() == 1 ? "once" : stored.replication() + " times",
        stored.nodeLosses(),
        stored.rackLosses());
    if (!stored.reason().isEmpty()) {
      say("The shards are replicated, since %s. --replication 1 overrides that.", stored.reason());
    }
    if (stored.decayed()) {
      say(
          "Their placement has decayed, and this cluster allows better: 'spoor shards repair' restores it.");
    }
  }
}
