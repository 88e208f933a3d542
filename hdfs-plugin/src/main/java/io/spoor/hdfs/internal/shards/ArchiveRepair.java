package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.Manifest;
import io.spoor.hdfs.internal.shards.format.ShardWriter;
import io.spoor.hdfs.internal.text.Progress;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;
import org.jspecify.annotations.Nullable;

/** The two ways to repair an archive. Both keep a shard only if it has the manifest's digest. */
record ArchiveRepair(ArchiveDirectory directory, Progress progress) {
  private static final String WRONG =
      "the rebuilt shards do not have the manifest's digests, so they were not kept";

  Findings all() throws IOException {
    Optional<Manifest> stored = directory.manifest();
    Manifest manifest = stored.isPresent() ? stored.get() : rebuildManifest();
    Placer placer = new Placer(directory, manifest.geometry().code());
    Findings findings;
    try (ShardSet shardSet =
        new ShardSet(directory, manifest.geometry(), manifest.digests(), progress)) {
      shardSet.checkDigests();
      directory.sweep();
      findings = fromWhole(manifest, shardSet, placer);
    }
    placer.restore(manifest, progress);
    placer.awaitReplicas();
    return findings.with(placer.report(List.of()), stored.isEmpty());
  }

  private Findings fromWhole(Manifest manifest, ShardSet shardSet, Placer placer)
      throws IOException {
    Geometry geometry = manifest.geometry();
    Map<Integer, Fault> faults = shardSet.faults();
    List<Integer> located = List.of();
    Map<Integer, Double> bits = Map.of();
    if (!faults.isEmpty()) {
      boolean folded = geometry.code().folded().isPresent();
      if (!folded && geometry.code().enough(shardSet.sound()).isEmpty()) {
        throw shardSet.tooFew();
      }
      try (ShardWriter writer =
          writer(geometry, faults, placer, ShardLocations.of(directory, geometry.code()))) {
        if (folded) {
          StripeDecoder decoder =
              new StripeDecoder(shardSet)
                  .decodeAll(progress, (message, payload) -> writer.encode(message));
          located = decoder.located();
          bits = decoder.bits();
        } else {
          bits = TraceRepair.run(shardSet, writer, progress);
        }
        keep(manifest, faults, writer);
      }
    }
    return Findings.of(
        geometry, faults, true, located, new Findings.Drawn(bits, shardSet.readBytes(), List.of()));
  }

  Findings missing() throws IOException {
    Optional<Manifest> stored = directory.manifest();
    if (stored.isEmpty()) {
      return allBecause(directory.manifestFault(), 0);
    }
    Manifest manifest = stored.get();
    Geometry geometry = manifest.geometry();
    ShardLocations locations = ShardLocations.of(directory, geometry.code());
    Map<Integer, FileStatus> present = directory.shards();
    Map<Integer, Fault> faults = new TreeMap<>();
    for (int shard : Geometry.first(geometry.code().shards())) {
      FileStatus status = present.get(shard);
      if (status != null
          && (!status.isFile() || status.getLen() != Geometry.HEADER + geometry.shardBytes())) {
        return allBecause(Archive.name(shard) + " is not of a shard's length", 0);
      }
      if (status == null || locations.hasLostBlock(shard)) {
        faults.put(shard, status == null ? Fault.MISSING : Fault.LOST_BLOCK);
      }
    }
    directory.sweep();
    return geometry.code().folded().isPresent() && !faults.isEmpty()
        ? folded(manifest)
        : projected(manifest, locations, faults);
  }

  private Findings projected(
      Manifest manifest, ShardLocations locations, Map<Integer, Fault> faults) throws IOException {
    Geometry geometry = manifest.geometry();
    Placer placer = new Placer(directory, geometry.code());
    ProjectedRepair repair =
        new ProjectedRepair(directory, geometry, locations, List.copyOf(faults.keySet()));
    if (!faults.isEmpty()) {
      try (repair;
          ShardWriter writer = writer(geometry, faults, placer, locations)) {
        repair.run(writer, progress);
        keep(manifest, faults, writer);
      } catch (Unrecoverable e) {
        return allBecause(String.valueOf(e.getMessage()), repair.movedBytes());
      }
    }
    placer.awaitReplicas();
    return Findings.of(
            geometry,
            faults,
            true,
            List.of(),
            new Findings.Drawn(repair.bits(), repair.movedBytes(), repair.unreachable()))
        .with(placer.report(repair.unreachable()), false);
  }

  /** A folded code has no cheaper plan than reading k shards, whose seals prove each stripe. */
  private Findings folded(Manifest manifest) throws IOException {
    Placer placer = new Placer(directory, manifest.geometry().code());
    try (ShardSet shardSet =
        new ShardSet(directory, manifest.geometry(), manifest.digests(), progress)) {
      Findings findings = fromWhole(manifest, shardSet, placer);
      return shardSet.faults().equals(findings.faults())
          ? findings.with(placer.report(List.of()), false)
          : allBecause("more shards turned out to be faulty", shardSet.readBytes());
    }
  }

  private Findings allBecause(String why, long wastedBytes) throws IOException {
    return all().after(why + "; the full repair took over", wastedBytes);
  }

  /** A foreign shard may be another archive's only copy, and an unreadable one may yet be read. */
  private static boolean isSetAside(@Nullable Fault fault) {
    return fault == Fault.FOREIGN || fault == Fault.UNREADABLE;
  }

  private ShardWriter writer(
      Geometry geometry, Map<Integer, Fault> faults, Placer placer, ShardLocations locations)
      throws IOException {
    placer.planRepair(locations.without(faults.keySet()));
    int limit = directory.limit();
    return new ShardWriter(
        geometry,
        List.copyOf(faults.keySet()),
        shard ->
            Optional.of(
                // What such a link leads to must stay as it is.
                isSetAside(faults.get(shard)) && directory.shard(shard).isLink()
                    ? new AtomicFileWriter(
                        directory.shard(shard), "", limit, file -> file.create(limit))
                    : placer.open(shard, limit)));
  }

  private void keep(Manifest manifest, Map<Integer, Fault> faults, ShardWriter writer)
      throws IOException {
    if (!writer.finish().equals(faults.keySet().stream().map(manifest.digests()::get).toList())) {
      throw new Unrecoverable(WRONG);
    }
    for (int shard : faults.keySet()) {
      if (isSetAside(faults.get(shard))) {
        directory
            .shard(shard)
            .moveTo(
                directory
                    .place()
                    .child("replaced-" + Archive.name(shard) + "-" + UUID.randomUUID()),
                false);
      }
      writer.commit(shard);
    }
  }

  /** The seals prove what the digests should be. */
  private Manifest rebuildManifest() throws IOException {
    Geometry geometry = directory.geometryByHeaders();
    try (ShardSet shardSet = new ShardSet(directory, geometry, List.of(), progress);
        ShardWriter writer =
            new ShardWriter(
                geometry, Geometry.first(geometry.code().shards()), shard -> Optional.empty())) {
      if (geometry.code().enough(shardSet.sound()).isEmpty()) {
        throw shardSet.tooFew();
      }
      new StripeDecoder(shardSet).decodeAll(progress, (message, payload) -> writer.encode(message));
      Manifest manifest = new Manifest(geometry, writer.finish());
      directory.save(manifest, directory.limit());
      return manifest;
    }
  }
}
