package io.spoor.hdfs.internal.cli.shards;

import io.spoor.hdfs.internal.cli.support.HelperBits;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.text.Figures;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the {@code shards} commands print as JSON. */
final class ArchiveReport {
  private record FaultyShard(int index, String fault) {}

  private ArchiveReport() {}

  /** Describes the archive alone, as encoding does. */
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
