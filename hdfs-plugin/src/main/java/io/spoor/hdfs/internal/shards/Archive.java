package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.PartialFiles;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import io.spoor.hdfs.internal.shards.Findings.Drawn;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.Manifest;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.shards.format.ShardWriter;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.security.AccessControlException;
import org.apache.hadoop.util.functional.CallableRaisingIOE;
import org.slf4j.LoggerFactory;

/** A directory of shards. No command gives a file its final name before its digest is confirmed. */
public record Archive(Place directory, Progress progress) {

  private ArchiveDirectory files() {
    return new ArchiveDirectory(directory);
  }

  /**
   * Stores a file. It is read twice, since every shard's header names its digest, so a stream is
   * first copied into the directory.
   *
   * @param replication the copies of each shard on HDFS; by default one, if that is no less safe
   */
  public Findings encode(ShardCode code, Input input, OptionalInt replication) throws IOException {
    if (directory.status().filter(status -> !status.isDirectory()).isPresent()
        || files().manifestFile().status().isPresent()) {
      throw new IOException(directory + " is taken: give a new directory, or an empty one");
    }
    if (replication.isPresent() && !(directory.fs() instanceof DistributedFileSystem)) {
      throw new IOException("--replication is for HDFS, and " + directory + " is not there");
    }
    Optional<Place> file = input.file();
    if (file.isPresent() && file.get().name().startsWith(PartialFiles.PREFIX)) {
      throw new IOException(file.get() + " has the name of a temporary file: rename it first");
    }
    if (!directory.fs().mkdirs(directory.path())) {
      throw new IOException(
          "cannot create the directory " + directory + ": check the rights above it");
    }
    files().sweep();
    Placer placer = new Placer(files(), code);
    placer.planNew(replication);
    if (file.isPresent()) {
      return encode(code, file.get(), input.limit(), placer);
    }
    try (InputStream in = input.open();
        AtomicFileWriter copy = new AtomicFileWriter(PartialFiles.in(directory, ""), Modes.OWNER)) {
      read(in, -1, (bytes, count) -> copy.write(bytes, 0, count));
      copy.finish();
      return encode(code, copy.partial(), input.limit(), placer);
    }
  }

  private Findings encode(ShardCode code, Place file, int limit, Placer placer) throws IOException {
    Geometry geometry = measure(code, file);
    for (int shard : files().shards().keySet()) {
      // An interrupted run on the same file may have left some shards.
      if (!files().header(shard).equals(geometry.header(shard))) {
        throw new IOException(directory + " holds shards of another file: give a new directory");
      }
    }
    List<Integer> all = Geometry.first(code.shards());
    Manifest manifest;
    try (InputStream in = file.open();
        ShardWriter writer =
            new ShardWriter(geometry, all, shard -> Optional.of(placer.open(shard, limit)))) {
      byte[] message = new byte[code.dataShards() * geometry.cell()];
      MessageDigest digest = Sha256.start();
      for (long stripe = 0; stripe < geometry.stripes(); stripe++) {
        progress.inPass("encoding", stripe, geometry.stripes());
        digest.update(message, 0, in.readNBytes(message, 0, geometry.payload(stripe)));
        geometry.seal(stripe, message);
        writer.encode(message);
      }
      if (in.read() >= 0 || !Sha256.hex(digest).equals(geometry.sha256())) {
        throw new IOException(file + " changed while it was being read");
      }
      manifest = new Manifest(geometry, writer.finish());
      for (int shard : all) {
        writer.commit(shard);
      }
    }
    files().save(manifest, limit);
    placer.restore(manifest, progress);
    placer.awaitReplicas();
    return Findings.of(geometry, Map.of(), true, List.of(), Drawn.NOTHING)
        .with(placer.report(List.of()), false);
  }

  private Geometry measure(ShardCode code, Place file) throws IOException {
    MessageDigest digest = Sha256.start();
    try (InputStream in = file.open()) {
      long length =
          read(
              in,
              file.status().orElseThrow().getLen(),
              (bytes, count) -> digest.update(bytes, 0, count));
      return new Geometry(code, length, Sha256.hex(digest));
    }
  }

  private long read(InputStream in, long expected, StripeDecoder.Sink sink) throws IOException {
    byte[] buffer = new byte[1 << 20];
    long length = 0;
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      progress.inPass("reading", length, expected);
      sink.accept(buffer, count);
      length += count;
    }
    return length;
  }

  /** Writes the file back. Each stripe proves itself before it is written, manifest or none. */
  public Findings decode(Target target) throws IOException {
    Optional<Manifest> stored = files().manifest();
    Manifest manifest = stored.isPresent() ? stored.get() : files().manifestByHeaders();
    Geometry geometry = manifest.geometry();
    target.check(
        Stream.concat(
                Stream.of(files().manifestFile()),
                Geometry.first(geometry.code().shards()).stream().map(files()::shard))
            .toList());
    try (ShardSet shardSet = new ShardSet(files(), manifest, progress)) {
      StripeDecoder decoder = new StripeDecoder(shardSet);
      target.write(
          files().limit(),
          out -> {
            MessageDigest digest = Sha256.start();
            decoder.decodeAll(
                progress,
                (message, payload) -> {
                  out.write(message, 0, payload);
                  digest.update(message, 0, payload);
                });
            if (!Sha256.hex(digest).equals(geometry.sha256())) {
              throw new IOException(
                  "the decoded file does not have the original's SHA-256, so it was not kept");
            }
          });
      Findings findings =
          Findings.of(geometry, shardSet.faults(), true, decoder.located(), Drawn.NOTHING);
      return stored.isPresent()
          ? findings
          : findings.after(
              files().manifestFault()
                  + ", so the shards' headers stood in for it; 'spoor shards repair' rebuilds it",
              0);
    }
  }

  /**
   * Compares every shard with the manifest, and their spread with the best one. It mends nothing.
   */
  public Findings verify() throws IOException {
    Optional<Manifest> manifest = files().manifest();
    if (manifest.isEmpty()) {
      throw new IOException(
          files().manifestFault()
              + (files().shards().isEmpty()
                  ? ", and there is no shard beside it"
                  : "; 'spoor shards repair' rebuilds it from the shards, and 'decode' does without it"));
    }
    Geometry geometry = manifest.get().geometry();
    try (ShardSet shardSet = new ShardSet(files(), manifest.get(), progress)) {
      shardSet.checkDigests();
      boolean recoverable =
          geometry.code().enough(shardSet.sound()).isPresent() || decodes(shardSet);
      return Findings.of(geometry, shardSet.faults(), recoverable, List.of(), Drawn.NOTHING)
          .with(new Placer(files(), geometry.code()).report(shardSet.faults().keySet()), false);
    }
  }

  /** A folded code needs no shard to be sound throughout. */
  private boolean decodes(ShardSet shardSet) throws IOException {
    try {
      new StripeDecoder(shardSet).decodeAll(progress, (message, payload) -> {});
      return true;
    } catch (Unrecoverable e) {
      return false;
    }
  }

  /** Reads every shard, and mends the faulty ones, the manifest and the spread. */
  public Findings repair() throws IOException {
    return alone(new ArchiveRepair(files(), progress)::all);
  }

  /** Rebuilds the shards that are gone or have lost a block, from projections of the others. */
  public Findings repairMissing() throws IOException {
    return alone(new ArchiveRepair(files(), progress)::missing);
  }

  /** A repair removes the temporary files that it finds, so two must not run at once. */
  private Findings alone(CallableRaisingIOE<Findings> repair) throws IOException {
    // This says what is wrong with a name that is no archive's, before a lock is put there.
    files().manifest();
    Lock lock = Lock.NONE;
    try {
      lock = Lock.beside(files().manifestFile(), "repair of " + files().place(), Ticker.SYSTEM);
    } catch (AccessControlException e) {
      LoggerFactory.getLogger(Archive.class)
          .info("This user can change nothing there, and needs no lock", e);
    }
    try {
      return repair.apply();
    } finally {
      lock.close();
    }
  }
}
