package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.shards.format.ShardWriter;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.folded.ListDecoder;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives back the message of each stripe, proven by its seal. It reads k shards. If the seal fails,
 * a folded code asks the list decoder which cells are wrong; failing that, the manifest's digests
 * tell which whole shards are.
 */
final class StripeDecoder {
  private final ShardSet shardSet;
  private final Geometry geometry;
  private final ShardCode code;
  private final byte[] word;
  private final byte[] message;
  private final Set<Integer> located = new TreeSet<>();
  private final long[] cellsRead;

  /** The shards that gave the last stripe, and the map from them to the message. */
  private List<Integer> sources = List.of();

  private @Nullable Program program;

  StripeDecoder(ShardSet shardSet) {
    this.shardSet = shardSet;
    geometry = shardSet.geometry();
    code = geometry.code();
    word = new byte[code.shards() * geometry.cell()];
    message = new byte[code.dataShards() * geometry.cell()];
    cellsRead = new long[code.shards()];
  }

  /** Returns the shards in which the list decoder found a wrong cell. */
  List<Integer> located() {
    return List.copyOf(located);
  }

  /** Returns the bits drawn from each shard so far, for each byte of a shard. */
  Map<Integer, Double> bits() {
    Map<Integer, Double> bits = new TreeMap<>();
    IntStream.range(0, cellsRead.length)
        .filter(shard -> cellsRead[shard] > 0)
        .forEach(shard -> bits.put(shard, 8.0 * cellsRead[shard] / geometry.stripes()));
    return bits;
  }

  /** Hears each stripe's message, of which so many bytes are the file's. */
  interface Sink {
    void accept(byte[] message, int payload) throws IOException;
  }

  void encodeAll(ShardWriter writer, Progress progress) throws IOException {
    decodeAll(progress, (decoded, payload) -> writer.encode(decoded));
  }

  void decodeAll(Progress progress, Sink sink) throws IOException {
    for (long stripe = 0; stripe < geometry.stripes(); stripe++) {
      progress.inPass("decoding", stripe, geometry.stripes());
      sink.accept(decode(stripe), geometry.payload(stripe));
    }
  }

  /** Returns a buffer that the next call overwrites. */
  private byte[] decode(long stripe) throws Unrecoverable {
    if (fromLastSources(stripe)
        || fromSound(stripe)
        || byListDecoding(stripe)
        || (shardSet.checkDigests() && fromSound(stripe))) {
      return message;
    }
    shardSet.requireEnough();
    throw new Unrecoverable("stripe " + stripe + " is wrong, and no digest tells in which shards");
  }

  private boolean read(long stripe, List<Integer> shards) {
    shards.forEach(shard -> cellsRead[shard]++);
    return shardSet.read(stripe, shards, word);
  }

  private boolean fromLastSources(long stripe) {
    return !sources.isEmpty()
        && shardSet.readable().containsAll(sources)
        && read(stripe, sources)
        && seals(stripe, sources);
  }

  private boolean fromSound(long stripe) {
    for (var chosen = code.enough(shardSet.sound());
        chosen.isPresent() && !chosen.get().equals(sources);
        chosen = code.enough(shardSet.sound())) {
      if (read(stripe, chosen.get())) {
        return seals(stripe, chosen.get());
      }
    }
    return false;
  }

  /** Decodes from k cells that have been read. */
  private boolean seals(long stripe, List<Integer> shards) {
    if (program == null || !shards.equals(sources)) {
      sources = shards;
      program =
          Kernel.best().compile(Transform.of(code.encoding().select(code.rows(shards)).inverse()));
    }
    program.run(
        geometry.rows(word, shards),
        geometry.rows(message, Geometry.first(code.dataShards())),
        geometry.cell() / code.fold());
    return geometry.isSealed(stripe, message);
  }

  /**
   * A fingerprint is linear, so each of its bytes, taken over all rows, is a received word with
   * errors in the wrong cells alone. One byte misses a wrong cell once in 256, hence all five.
   */
  private boolean byListDecoding(long stripe) {
    if (code.folded().isEmpty()) {
      return false;
    }
    shardSet.readable().forEach(shard -> read(stripe, List.of(shard)));
    List<Integer> present = shardSet.readable();
    int row = geometry.cell() / code.fold();
    Fingerprint fingerprint =
        new Fingerprint(Kernel.best(), ThreadLocalRandom.current().nextLong(), row);
    long[] prints =
        Arrays.stream(geometry.rows(word, Geometry.first(code.shards())))
            .mapToLong(bytes -> fingerprint.of(bytes, row))
            .toArray();
    for (int lane = 0; lane < Fingerprint.BYTES && present.size() >= code.dataShards(); lane++) {
      int shift = 8 * lane;
      int[] received =
          Arrays.stream(prints).mapToInt(print -> (int) (print >> shift & 0xFF)).toArray();
      for (List<Integer> agreeing : ListDecoder.decode(code.folded().get(), received, present)) {
        if (seals(stripe, code.enough(agreeing).orElseThrow())) {
          present.stream().filter(shard -> !agreeing.contains(shard)).forEach(located::add);
          located.forEach(shardSet::markDamaged);
          return true;
        }
      }
    }
    return false;
  }
}
