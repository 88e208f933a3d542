package io.spoor.hdfs.internal.cli.shards;

import io.spoor.hdfs.internal.cli.support.HelperBits;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.Archive;
import io.spoor.hdfs.internal.shards.Durability;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/** What the four {@code shards} commands share. */
abstract class ArchiveCommand extends ReportCommand {

  private record FaultyShard(int index, String fault) {}

  Archive archive(Place directory) {
    return new Archive(directory, progress());
  }

  /**
   * Works on each archive that some names or globs give, and returns the worst exit code. The JSON
   * is one report for one plain name, and else an array.
   *
   * @param conclusion prints what a person should read after the faults
   */
  int each(
      List<String> names,
      FunctionRaisingIOE<Archive, Findings> work,
      Consumer<Findings> conclusion,
      Predicate<Findings> amiss)
      throws IOException {
    List<Place> places = new ArrayList<>();
    for (String name : names) {
      places.addAll(clusterFiles().matches(name));
    }
    if (places.equals(List.of(clusterFiles().place(names.get(0))))) {
      Findings findings = work.apply(archive(places.get(0)));
      report(places.get(0), findings, conclusion);
      return amiss.test(findings) ? FOUND : 0;
    }
    List<Map<String, Object>> reports = new ArrayList<>();
    int exit = 0;
    for (Place place : places) {
      try {
        Findings findings = work.apply(archive(place));
        findings.warnings().forEach(this::warn);
        reports.add(found(place, findings));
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
    print(found(directory, findings), () -> tell(findings, conclusion));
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

  /** Returns the JSON of the archive alone, which encoding prints. */
  static Map<String, Object> stored(Place directory, Findings findings) {
    Geometry geometry = findings.geometry();
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("code", geometry.code().name());
    report.put("length", geometry.length());
    report.put("sha256", geometry.sha256());
    report.put("shards", geometry.code().shards());
    report.put("shardBytes", geometry.shardBytes());
    report.put("sureLosses", geometry.code().sureLosses());
    findings.durability().ifPresent(placement -> report.put("placement", placement));
    report.put("directory", directory.toString());
    return report;
  }

  /** Adds what was found, and what a repair took. */
  static Map<String, Object> found(Place directory, Findings findings) {
    List<FaultyShard> faults = new ArrayList<>();
    findings.faults().forEach((shard, fault) -> faults.add(new FaultyShard(shard, fault.label())));
    List<HelperBits> helpers = new ArrayList<>();
    findings
        .drawn()
        .bits()
        .forEach((shard, bits) -> helpers.add(new HelperBits(shard, Figures.rounded(bits))));
    Map<String, Object> report = stored(directory, findings);
    report.put("faults", faults);
    report.put("recoverable", findings.recoverable());
    report.put("locatedByListDecoder", findings.located());
    report.put("manifestRebuilt", findings.manifestRebuilt());
    report.put("bitsPerByte", bits(findings));
    report.put("helpers", helpers);
    report.put("plannedBytes", plannedBytes(findings));
    report.put("movedBytes", findings.drawn().movedBytes());
    report.put("unreachable", findings.drawn().unreachable());
    return report;
  }

  static long plannedBytes(Findings findings) {
    return Math.round(bits(findings).doubleValue() * (double) findings.geometry().shardBytes() / 8);
  }

  static Number bits(Findings findings) {
    return Figures.rounded(
        findings.drawn().bits().values().stream().mapToDouble(bits -> bits).sum());
  }
}
