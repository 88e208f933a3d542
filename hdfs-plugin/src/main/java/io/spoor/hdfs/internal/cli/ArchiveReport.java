package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.config.Figures;
import io.spoor.hdfs.internal.shards.Findings;
import io.spoor.hdfs.internal.shards.Geometry;
import java.util.List;
import java.util.Locale;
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
    @Nullable List<HelperBits> helpers) {
  record FaultyShard(int index, String fault) {}

  static ArchiveReport of(Geometry geometry, Optional<Findings> findings) {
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
        findings.map(ArchiveReport::helpers).orElse(null));
  }

  static Number bits(Findings findings) {
    return Figures.rounded(findings.bits().values().stream().mapToDouble(bits -> bits).sum());
  }

  private static List<FaultyShard> faults(Findings findings) {
    return findings.faults().entrySet().stream()
        .map(e -> new FaultyShard(e.getKey(), e.getValue().name().toLowerCase(Locale.ROOT)))
        .toList();
  }

  private static List<HelperBits> helpers(Findings findings) {
    return findings.bits().entrySet().stream()
        .map(e -> new HelperBits(e.getKey(), Figures.rounded(e.getValue())))
        .toList();
  }
}
