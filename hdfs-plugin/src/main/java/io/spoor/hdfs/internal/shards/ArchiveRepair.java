package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.shards.Findings.Drawn;
import io.spoor.hdfs.internal.shards.ProjectedRepair.Projector;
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
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;
import org.jspecify.annotations.Nullable;

/**
 * Finds an archive's faults, by reading every shard or by the NameNode's word, and mends them. It
 * keeps a new shard only if that has the manifest's digest.
 */
record ArchiveRepair(ArchiveDirectory directory, Progress progress) {

  Findings all() throws IOException {
    Optional<Manifest> stored = directory.manifest();
    Manifest manifest = stored.isPresent() ? stored.get() : rebuildManifest();
    Placer placer = new Placer(directory, manifest.geometry().code());
    Findings findings;
    try (ShardSet shardSet = new ShardSet(directory, manifest, progress)) {
      shardSet.checkDigests();
      directory.sweep();
      findings = fromWhole(manifest, shardSet, placer);
    }
    placer.restore(manifest, progress);
    placer.awaitReplicas();
    return findings.with(placer.report(List.of()), stored.isEmpty());
  }

  /** Mends the faults that are known, from shards that are read whole. */
  private Findings fromWhole(Manifest manifest, ShardSet shardSet, Placer placer)
      throws IOException {
    Geometry geometry = manifest.geometry();
    Map<Integer, Fault> faults = shardSet.faults();
    if (faults.isEmpty()) {
      return Findings.of(
          geometry, faults, true, List.of(), Drawn.NOTHING.plus(shardSet.readBytes()));
    }
    ShardLocations locations = ShardLocations.of(directory, geometry.code());
    if (geometry.code().folded().isPresent()) {
      StripeDecoder decoder = new StripeDecoder(shardSet);
      replace(manifest, faults, placer, locations, writer -> decoder.encodeAll(writer, progress));
      return Findings.of(
          geometry,
          faults,
          true,
          decoder.located(),
          new Drawn(decoder.bits(), shardSet.readBytes(), List.of()));
    }
    shardSet.requireEnough();
    try (ProjectedRepair repair =
        new ProjectedRepair(
            directory, geometry, locations, List.copyOf(faults.keySet()), Projector.HERE)) {
      replace(manifest, faults, placer, locations, writer -> repair.run(writer, progress));
      return Findings.of(
          geometry, faults, true, List.of(), repair.drawn().plus(shardSet.readBytes()));
    }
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
        return allBecause(ArchiveDirectory.name(shard) + " is not of a shard's length", 0);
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
        new ProjectedRepair(
            directory, geometry, locations, List.copyOf(faults.keySet()), Projector.DATA_NODES);
    try (repair) {
      replace(manifest, faults, placer, locations, writer -> repair.run(writer, progress));
    } catch (Unrecoverable e) {
      return allBecause(String.valueOf(e.getMessage()), repair.drawn().movedBytes());
    }
    placer.awaitReplicas();
    return Findings.of(geometry, faults, true, List.of(), repair.drawn())
        .with(placer.report(repair.drawn().unreachable()), false);
  }

  /** A folded code has no cheaper plan than reading k shards, whose seals prove each stripe. */
  private Findings folded(Manifest manifest) throws IOException {
    Placer placer = new Placer(directory, manifest.geometry().code());
    try (ShardSet shardSet = new ShardSet(directory, manifest, progress)) {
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

  /** Has the faulty shards written anew, and gives them their names if their digests are right. */
  private void replace(
      Manifest manifest,
      Map<Integer, Fault> faults,
      Placer placer,
      ShardLocations locations,
      ConsumerRaisingIOE<ShardWriter> rebuilder)
      throws IOException {
    if (faults.isEmpty()) {
      return;
    }
    List<Integer> shards = List.copyOf(faults.keySet());
    placer.planRepair(locations.without(shards));
    int limit = directory.limit();
    ShardWriter.Opener opener =
        shard ->
            Optional.of(
                // What such a link leads to must stay as it is.
                isSetAside(faults.get(shard)) && directory.shard(shard).isLink()
                    ? new AtomicFileWriter(
                        directory.shard(shard), "", limit, file -> file.create(limit))
                    : placer.open(shard, limit));
    try (ShardWriter writer = new ShardWriter(manifest.geometry(), shards, opener)) {
      rebuilder.accept(writer);
      if (!writer.finish().equals(shards.stream().map(manifest.digests()::get).toList())) {
        throw new Unrecoverable(
            "the rebuilt shards do not have the manifest's digests, so they were not kept");
      }
      for (int shard : shards) {
        if (isSetAside(faults.get(shard))) {
          directory.setAside(shard);
        }
        writer.commit(shard);
      }
    }
  }

  /** The seals prove what the digests should be. */
  private Manifest rebuildManifest() throws IOException {
    Manifest standIn = directory.manifestByHeaders();
    Geometry geometry = standIn.geometry();
    try (ShardSet shardSet = new ShardSet(directory, standIn, progress);
        ShardWriter writer =
            new ShardWriter(
                geometry, Geometry.first(geometry.code().shards()), shard -> Optional.empty())) {
      shardSet.requireEnough();
      new StripeDecoder(shardSet).encodeAll(writer, progress);
      Manifest manifest = new Manifest(geometry, writer.finish());
      directory.save(manifest, directory.limit());
      return manifest;
    }
  }
}
