package io.spoor.hdfs.internal.shards;

import io.spoor.codec.internal.Sha256;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Place;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.hadoop.fs.FileStatus;

/** A directory of shards. No command gives a file its final name before its digest is confirmed. */
public record Archive(Place directory, ProgressListener progress) {
  private static final String MANIFEST = "manifest";

  private interface Sink {
    void accept(byte[] message, int payload) throws IOException;
  }

  /** Returns the file name of a shard. */
  public static String name(int shard) {
    return String.format(Locale.ROOT, "shard-%03d", shard);
  }

  /** Stores a file. It is read twice, since every shard's header names its digest. */
  public Geometry encode(ShardCode code, Place file) throws IOException {
    if (!file.isRegularFile()) {
      throw new IOException(
          file + (file.status().isEmpty() ? ": no such file" : " is not a regular file"));
    }
    if (directory.status().filter(status -> !status.isDirectory()).isPresent()
        || directory.child(MANIFEST).status().isPresent()) {
      throw new IOException(directory + " is taken: give a new directory, or an empty one");
    }
    Geometry geometry = measure(code, file);
    directory.fs().mkdirs(directory.path());
    for (String name : shardNames()) {
      // An interrupted run on the same file may have left some shards.
      if (!directory
          .child(name)
          .head(Geometry.HEADER)
          .equals(geometry.header(Integer.parseInt(name.substring("shard-".length()))))) {
        throw new IOException(directory + " holds shards of another file: give a new directory");
      }
    }
    sweep();
    List<Integer> all = Geometry.first(code.shards());
    try (InputStream in = file.open();
        ShardWriter writer = new ShardWriter(directory, geometry, all)) {
      byte[] message = new byte[code.dataShards() * geometry.cell()];
      MessageDigest digest = Sha256.start();
      for (long stripe = 0; stripe < geometry.stripes(); stripe++) {
        progress.at("encoding", stripe, geometry.stripes());
        digest.update(message, 0, in.readNBytes(message, 0, geometry.payload(stripe)));
        geometry.seal(stripe, message);
        writer.encode(message);
      }
      if (in.read() >= 0 || !Sha256.hex(digest).equals(geometry.sha256())) {
        throw new IOException(file + " changed while it was being read");
      }
      Manifest manifest = new Manifest(geometry, writer.finish());
      for (int shard : all) {
        writer.commit(shard);
      }
      save(manifest);
    }
    return geometry;
  }

  private Geometry measure(ShardCode code, Place file) throws IOException {
    long expected = file.status().orElseThrow().getLen();
    MessageDigest digest = Sha256.start();
    byte[] buffer = new byte[1 << 20];
    long length = 0;
    try (InputStream in = file.open()) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        progress.at("reading", length, expected);
        digest.update(buffer, 0, count);
        length += count;
      }
    }
    return new Geometry(code, length, Sha256.hex(digest));
  }

  /** Writes the file back. */
  public Findings decode(Place file, boolean replace) throws IOException {
    Manifest manifest = requireManifest();
    file.checkFree(replace);
    MessageDigest digest = Sha256.start();
    try (ShardSet shardSet = shardSet(manifest);
        AtomicFileWriter output = new AtomicFileWriter(file)) {
      StripeDecoder decoder =
          decodeAll(
              shardSet,
              (message, payload) -> {
                output.write(message, 0, payload);
                digest.update(message, 0, payload);
              });
      if (!Sha256.hex(digest).equals(manifest.geometry().sha256())) {
        throw new IOException(
            "the decoded file does not have the manifest's SHA-256, so it was not kept");
      }
      output.commit(replace);
      return new Findings(
          manifest.geometry(), shardSet.faults(), true, decoder.located(), Map.of(), false);
    }
  }

  /** Compares every shard with the manifest, and changes nothing. */
  public Findings verify() throws IOException {
    Manifest manifest = requireManifest();
    try (ShardSet shardSet = shardSet(manifest)) {
      shardSet.checkDigests();
      boolean recoverable =
          manifest.geometry().code().enough(shardSet.sound()).isPresent() || decodes(shardSet);
      return new Findings(
          manifest.geometry(), shardSet.faults(), recoverable, List.of(), Map.of(), false);
    }
  }

  /** A folded code needs no shard to be sound throughout. */
  private boolean decodes(ShardSet shardSet) throws IOException {
    try {
      decodeAll(shardSet, (message, payload) -> {});
      return true;
    } catch (Unrecoverable e) {
      return false;
    }
  }

  /** Rebuilds every faulty shard, and the manifest if that is missing or damaged. */
  public Findings repair() throws IOException {
    Optional<Manifest> stored = manifest();
    Manifest manifest = stored.isPresent() ? stored.get() : rebuildManifest();
    Geometry geometry = manifest.geometry();
    try (ShardSet shardSet = shardSet(manifest)) {
      shardSet.checkDigests();
      Map<Integer, Fault> faults = shardSet.faults();
      List<Integer> lost = List.copyOf(faults.keySet());
      sweep();
      if (lost.isEmpty()) {
        return new Findings(geometry, faults, true, List.of(), Map.of(), stored.isEmpty());
      }
      boolean folded = geometry.code().folded().isPresent();
      if (!folded && geometry.code().enough(shardSet.sound()).isEmpty()) {
        throw shardSet.tooFew();
      }
      try (ShardWriter writer = new ShardWriter(directory, geometry, lost)) {
        Optional<StripeDecoder> decoder =
            folded
                ? Optional.of(decodeAll(shardSet, (message, payload) -> writer.encode(message)))
                : Optional.empty();
        Map<Integer, Double> bits =
            decoder.isPresent()
                ? decoder.get().bits()
                : TraceRepair.run(shardSet, writer, progress);
        if (!writer.finish().equals(lost.stream().map(manifest.digests()::get).toList())) {
          throw new IOException(
              "the rebuilt shards do not have the manifest's digests, so they were not kept: run it again");
        }
        replace(faults, writer);
        return new Findings(
            geometry,
            faults,
            true,
            decoder.map(StripeDecoder::located).orElse(List.of()),
            bits,
            stored.isEmpty());
      }
    }
  }

  /** A foreign shard may be another archive's only copy, and an unreadable one may yet be read. */
  private void replace(Map<Integer, Fault> faults, ShardWriter writer) throws IOException {
    for (Map.Entry<Integer, Fault> fault : faults.entrySet()) {
      if (fault.getValue() == Fault.FOREIGN || fault.getValue() == Fault.UNREADABLE) {
        String name = name(fault.getKey());
        directory
            .child(name)
            .moveTo(directory.child("replaced-" + name + "-" + UUID.randomUUID()), false);
      }
      writer.commit(fault.getKey());
    }
  }

  /** Takes the header that most shards have. The seals then prove what the digests should be. */
  private Manifest rebuildManifest() throws IOException {
    Map<String, List<String>> headers = new TreeMap<>();
    for (String name : shardNames()) {
      String header =
          directory.child(name).isRegularFile() ? directory.child(name).head(Geometry.HEADER) : "";
      if (Geometry.isHeader(header)) {
        headers
            .computeIfAbsent(header.replaceAll("[0-9]{3} *\n$", ""), same -> new ArrayList<>())
            .add(header);
      }
    }
    Geometry geometry =
        Geometry.fromHeader(
            headers.values().stream()
                .max(Comparator.comparingInt(List::size))
                .orElseThrow(
                    () ->
                        new IOException(
                            directory + " holds neither a sound manifest nor any shard"))
                .get(0));
    try (ShardSet shardSet = new ShardSet(directory, geometry, List.of(), progress)) {
      if (geometry.code().enough(shardSet.sound()).isEmpty()) {
        throw shardSet.tooFew();
      }
      try (ShardWriter writer =
          new ShardWriter(directory, geometry, Geometry.first(geometry.code().shards()))) {
        decodeAll(shardSet, (message, payload) -> writer.encode(message));
        Manifest manifest = new Manifest(geometry, writer.finish());
        save(manifest);
        return manifest;
      }
    }
  }

  private StripeDecoder decodeAll(ShardSet shardSet, Sink sink) throws IOException {
    StripeDecoder decoder = new StripeDecoder(shardSet);
    for (long stripe = 0; stripe < shardSet.geometry().stripes(); stripe++) {
      progress.at("decoding", stripe, shardSet.geometry().stripes());
      sink.accept(decoder.decode(stripe), shardSet.geometry().payload(stripe));
    }
    return decoder;
  }

  private ShardSet shardSet(Manifest manifest) {
    return new ShardSet(directory, manifest.geometry(), manifest.digests(), progress);
  }

  private Optional<Manifest> manifest() throws IOException {
    if (directory.status().filter(FileStatus::isDirectory).isEmpty()) {
      throw new FileNotFoundException(directory + ": no such directory");
    }
    Place file = directory.child(MANIFEST);
    return file.isRegularFile() ? Manifest.parse(file.head(Manifest.MAX_BYTES)) : Optional.empty();
  }

  private Manifest requireManifest() throws IOException {
    Optional<Manifest> manifest = manifest();
    if (manifest.isEmpty()) {
      Place file = directory.child(MANIFEST);
      throw new IOException(
          file
              + (file.status().isEmpty() ? " is missing" : " is damaged")
              + (shardNames().isEmpty()
                  ? ", and there is no shard beside it"
                  : "; 'spoor shards repair' rebuilds it from the shards"));
    }
    return manifest.get();
  }

  private void save(Manifest manifest) throws IOException {
    try (AtomicFileWriter output = new AtomicFileWriter(directory.child(MANIFEST))) {
      output.write(manifest.format().getBytes(StandardCharsets.ISO_8859_1));
      output.commit(true);
    }
  }

  private List<String> shardNames() throws IOException {
    return directory.names().stream().filter(name -> name.matches("shard-[0-9]{3}")).toList();
  }

  /** Removes what a killed run left behind. */
  private void sweep() throws IOException {
    for (String name : directory.names()) {
      if (name.startsWith(AtomicFileWriter.PREFIX)) {
        directory.fs().delete(directory.child(name).path(), false);
      }
    }
  }
}
