package io.spoor.hdfs.internal.shards;

import io.spoor.codec.internal.Sha256;
import io.spoor.codec.kernel.Kernel;
import io.spoor.codec.kernel.Program;
import io.spoor.codec.kernel.Transform;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Place;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes some of an archive's shards, a stripe at a time. */
final class ShardWriter implements Closeable {
  private final Geometry geometry;
  private final Map<Integer, AtomicFileWriter> outputs = new LinkedHashMap<>();
  private final Map<Integer, MessageDigest> digests = new HashMap<>();
  private final byte[] word;
  private @Nullable Program encoder;

  ShardWriter(Place directory, Geometry geometry, List<Integer> shards) throws IOException {
    this.geometry = geometry;
    word = new byte[geometry.code().shards() * geometry.cell()];
    try {
      for (int shard : shards) {
        outputs.put(shard, new AtomicFileWriter(directory.child(Archive.name(shard))));
        write(
            shard,
            geometry.header(shard).getBytes(StandardCharsets.ISO_8859_1),
            0,
            Geometry.HEADER);
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** Returns the rows that {@link #append} writes. */
  ByteBuffer[] rows() {
    return geometry.rows(word, List.copyOf(outputs.keySet()));
  }

  void append() throws IOException {
    for (int shard : outputs.keySet()) {
      write(shard, word, shard * geometry.cell(), geometry.cell());
    }
  }

  private void write(int shard, byte[] bytes, int offset, int length) throws IOException {
    Objects.requireNonNull(outputs.get(shard)).write(bytes, offset, length);
    digests.computeIfAbsent(shard, none -> Sha256.start()).update(bytes, offset, length);
  }

  /** Encodes a sealed message, and appends it. */
  void encode(byte[] message) throws IOException {
    ShardCode code = geometry.code();
    if (encoder == null) {
      encoder =
          Kernel.best()
              .compile(
                  Transform.of(code.encoding().select(code.rows(List.copyOf(outputs.keySet())))));
    }
    encoder.run(
        geometry.rows(message, Geometry.first(code.dataShards())),
        rows(),
        geometry.cell() / code.fold());
    append();
  }

  /** Ends the writing, and returns the shards' digests. */
  List<String> finish() throws IOException {

    for (AtomicFileWriter output : outputs.values()) {
      output.finish();
    }
    return outputs.keySet().stream()
        .map(shard -> Sha256.hex(Objects.requireNonNull(digests.get(shard))))
        .toList();
  }

  void commit(int shard) throws IOException {
    Objects.requireNonNull(outputs.get(shard)).commit(true);
  }

  @Override
  public void close() {
    outputs.values().forEach(IOUtils::closeStream);
  }
}
