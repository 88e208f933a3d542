package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.Manifest;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.Sha256;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.io.IOUtils;

/** The shards as they lie in a directory, and what has been found wrong with them. */
final class ShardSet implements Closeable {
  private final ArchiveDirectory directory;
  private final Geometry geometry;
  private final Map<Integer, Fault> faults = new TreeMap<>();

  /** The shards of the right length and header. A damaged one stays, for its undamaged stripes. */
  private final Map<Integer, FSDataInputStream> streams = new TreeMap<>();

  /** The digests that have yet to be compared. */
  private List<String> digests;

  private final Progress progress;
  private long readBytes;

  /** Opens the shards. A manifest that stands in for a lost one has no digests. */
  ShardSet(ArchiveDirectory directory, Manifest manifest, Progress progress) throws IOException {
    this.directory = directory;
    geometry = manifest.geometry();
    digests = manifest.digests();
    this.progress = progress;
    ShardLocations locations = ShardLocations.of(directory, geometry.code());
    for (int shard = 0; shard < geometry.code().shards(); shard++) {
      progress.inPass("opening", shard, geometry.code().shards());
      try {
        // HDFS's reader would wait many seconds for a block that the NameNode knows is gone.
        if (locations.hasLostBlock(shard)) {
          faults.put(shard, Fault.LOST_BLOCK);
        } else {
          open(shard);
        }
      } catch (IOException e) {
        faults.put(shard, Fault.UNREADABLE);
      }
    }
  }

  private void open(int shard) throws IOException {
    Place place = directory.shard(shard);
    if (!place.isRegularFile()) {
      faults.put(shard, place.status().isEmpty() ? Fault.MISSING : Fault.UNREADABLE);
      return;
    }
    long surplus = place.status().orElseThrow().getLen() - Geometry.HEADER - geometry.shardBytes();
    String header = place.head(Geometry.HEADER);
    boolean ours = header.equals(geometry.header(shard));
    if (ours && surplus == 0) {
      streams.put(shard, place.open());
    } else if (!ours && Geometry.isHeader(header)) {
      faults.put(shard, Fault.FOREIGN);
    } else {
      faults.put(shard, surplus < 0 ? Fault.TRUNCATED : Fault.DAMAGED);
    }
  }

  Geometry geometry() {
    return geometry;
  }

  Map<Integer, Fault> faults() {
    return Collections.unmodifiableMap(new TreeMap<>(faults));
  }

  long readBytes() {
    return readBytes;
  }

  List<Integer> readable() {
    return List.copyOf(streams.keySet());
  }

  List<Integer> sound() {
    return streams.keySet().stream().filter(shard -> !faults.containsKey(shard)).toList();
  }

  void markDamaged(int shard) {
    faults.put(shard, Fault.DAMAGED);
  }

  /** Reads cells into their places in a word. Returns false, and drops the shard, if one fails. */
  boolean read(long stripe, List<Integer> shards, byte[] word) {
    int cell = geometry.cell();
    return shards.stream().allMatch(shard -> read(shard, stripe, word, shard * cell));
  }

  private boolean read(int shard, long stripe, byte[] to, int offset) {
    FSDataInputStream in = Objects.requireNonNull(streams.get(shard));
    try {
      long at = Geometry.HEADER + stripe * geometry.cell();
      // A needless seek can make an HDFS stream reconnect.
      if (in.getPos() != at) {
        in.seek(at);
      }
      in.readFully(to, offset, geometry.cell());
      readBytes += geometry.cell();
      return true;
    } catch (IOException e) {
      faults.put(shard, Fault.UNREADABLE);
      IOUtils.closeStream(streams.remove(shard));
      return false;
    }
  }

  /** Compares each shard with its digest. Returns false if that is done already, or impossible. */
  boolean checkDigests() {
    if (digests.isEmpty()) {
      return false;
    }
    byte[] cell = new byte[geometry.cell()];
    for (int shard : sound()) {
      progress.inPass("checking", shard, digests.size());
      MessageDigest digest = Sha256.start();
      digest.update(geometry.header(shard).getBytes(StandardCharsets.ISO_8859_1));
      for (long stripe = 0; stripe < geometry.stripes() && read(shard, stripe, cell, 0); stripe++) {
        digest.update(cell);
      }
      if (!Sha256.hex(digest).equals(digests.get(shard))) {
        faults.putIfAbsent(shard, Fault.DAMAGED);
      }
    }
    digests = List.of();
    return true;
  }

  void requireEnough() throws Unrecoverable {
    ShardCode code = geometry.code();
    if (code.enough(sound()).isPresent()) {
      return;
    }
    throw new Unrecoverable(
        "%s cannot be recovered: %d of %d shards are unusable (%s%s), and the rest do not suffice; %s is sure to survive %d"
            .formatted(
                directory.place(),
                faults.size(),
                code.shards(),
                faults.entrySet().stream()
                    .limit(3)
                    .map(fault -> fault.getValue().of(fault.getKey()))
                    .collect(Collectors.joining("; ")),
                faults.size() > 3 ? "; ..." : "",
                code.name(),
                code.sureLosses()));
  }

  @Override
  public void close() {
    streams.values().forEach(IOUtils::closeStream);
  }
}
