package io.spoor.hdfs.internal.shards;

import io.spoor.codec.kernel.Kernel;
import io.spoor.codec.kernel.Program;
import io.spoor.codec.kernel.Transform;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.io.IOUtils;
import org.jspecify.annotations.Nullable;

/** Writes some of an archive's shards, a stripe at a time. */
final class ShardWriter implements Closeable {
  private final Geometry geometry;
  private final Map<Integer, Draft> drafts = new LinkedHashMap<>();
  private final byte[] word;
  private @Nullable Program encoder;

  ShardWriter(Place directory, Geometry geometry, List<Integer> shards) throws IOException {
    this.geometry = geometry;
    word = new byte[geometry.code().shards() * geometry.cell()];
    try {
      for (int shard : shards) {
        Draft draft = new Draft(directory.child(Archive.name(shard)));
        drafts.put(shard, draft);
        draft.write(geometry.header(shard));
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** Returns the rows that {@link #append} writes. */
  ByteBuffer[] rows() {
    return geometry.rows(word, List.copyOf(drafts.keySet()));
  }

  void append() throws IOException {
    for (Map.Entry<Integer, Draft> draft : drafts.entrySet()) {
      draft.getValue().write(word, draft.getKey() * geometry.cell(), geometry.cell());
    }
  }

  /** Encodes a sealed message, and appends it. */
  void encode(byte[] message) throws IOException {
    ShardCode code = geometry.code();
    if (encoder == null) {
      encoder =
          Kernel.best()
              .compile(
                  Transform.of(code.encoding().select(code.rows(List.copyOf(drafts.keySet())))));
    }
    encoder.run(
        geometry.rows(message, Geometry.first(code.dataShards())),
        rows(),
        geometry.cell() / code.fold());
    append();
  }

  /** Ends the writing, and returns the shards' digests. */
  List<String> finish() throws IOException {
    List<String> digests = new ArrayList<>();
    for (Draft draft : drafts.values()) {
      digests.add(draft.finish());
    }
    return digests;
  }

  void commit(int shard) throws IOException {
    Objects.requireNonNull(drafts.get(shard)).commit();
  }

  @Override
  public void close() {
    drafts.values().forEach(IOUtils::closeStream);
  }
}
