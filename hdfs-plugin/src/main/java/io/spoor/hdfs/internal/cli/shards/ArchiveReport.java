package io.spoor.hdfs.internal.cli.shards;

import io.spoor.hdfs.internal.cli.support.HelperBits;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.Durability;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.text.Figures;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the {@code shards} commands print as JSON. Encoding leaves the findings out. */
record ArchiveReport(
    String code,
    long length,
    String sha256,
    int shards,
    long shardBytes,
    int sureLosses,
    @Nullable List<FaultyShard> faults,
    @Nullable Boolean recoverable,
    @Nullable List<Integer> locatedByListDecoder,
    @Nullable Boolean manifestRebuilt,
    @Nullable Number bitsPerByte,
    @Nullable List<HelperBits> helpers,
    @Nullable Long plannedBytes,
    @Nullable Long movedBytes,
    @Nullable List<Integer> unreachable,
    @Nullable Durability placement,
    String directory) {
  record FaultyShard(int index, String fault) {}

  static ArchiveReport of(Place directory, Findings all, boolean encoding) {
    Geometry geometry = all.geometry();
    Optional<Findings> findings = Optional.of(all).filter(any -> !encoding);
    return new ArchiveReport(
        geometry.code().name(),
        geometry.length(),
        geometry.sha256(),
        geometry.code().shards(),
        geometry.shardBytes(),
        geometry.code().sureLosses(),
        findings.map(ArchiveReport::faults).orElse(null),
        findings.map(Findings::recoverable).orElse(null),
        findings.map(Findings::located).orElse(null),
        findings.map(Findings::manifestRebuilt).orElse(null),
        findings.map(ArchiveReport::bits).orElse(null),
        findings.map(ArchiveReport::helpers).orElse(null),
        findings.map(ArchiveReport::plannedBytes).orElse(null),
        findings.map(found -> found.drawn().movedBytes()).orElse(null),
        findings.map(found -> found.drawn().unreachable()).orElse(null),
        all.durability().orElse(null),
        directory.toString());
  }

  static long plannedBytes(Findings findings) {
    return Math.round(bits(findings).doubleValue() * (double) findings.geometry().shardBytes() / 8);
  }

  static Number bits(Findings findings) {
    return Figures.rounded(findings.bits().values().stream().mapToDouble(bits -> bits).sum());
  }

  private static List<FaultyShard> faults(Findings findings) {
    return findings.faults().entrySet().stream()
        .map(e -> new FaultyShard(e.getKey(), e.getValue().label()))
        .toList();
  }

  private static List<HelperBits> helpers(Findings findings) {
    return findings.bits().entrySet().stream()
        .map(e -> new HelperBits(e.getKey(), Figures.rounded(e.getValue())))
        .toList();
  }
}
