package io.spoor.hdfs.internal.shards.format;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.internal.codec.Sha256;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.functional.CommonCallableSupplier;
import org.jspecify.annotations.Nullable;

/** Writes some of an archive's shards, a stripe at a time. */
public final class ShardWriter implements Closeable {
  private static final int FINISHING = 32;

  private final Geometry geometry;
  private final List<Integer> shards;
  private final Map<Integer, AtomicFileWriter> outputs = new LinkedHashMap<>();
  private final Map<Integer, MessageDigest> digests = new HashMap<>();
  private final byte[] word;
  private @Nullable Program encoder;

  /** Starts the file of a shard, or none if only its digest is wanted. */
  public interface Opener {
    Optional<AtomicFileWriter> open(int shard) throws IOException;
  }

  public ShardWriter(Geometry geometry, List<Integer> shards, Opener opener) throws IOException {
    this.geometry = geometry;
    this.shards = shards;
    word = new byte[geometry.code().shards() * geometry.cell()];
    try {
      for (int shard : shards) {
        opener.open(shard).ifPresent(output -> outputs.put(shard, output));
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

  public void write(int shard, byte[] bytes, int offset, int length) throws IOException {
    AtomicFileWriter output = outputs.get(shard);
    if (output != null) {
      output.write(bytes, offset, length);
    }
    digests.computeIfAbsent(shard, none -> Sha256.start()).update(bytes, offset, length);
  }

  /** Encodes a sealed message, and appends it. */
  public void encode(byte[] message) throws IOException {
    ShardCode code = geometry.code();
    if (encoder == null) {
      encoder = Kernel.best().compile(Transform.of(code.encoding().select(code.rows(shards))));
    }
    encoder.run(
        geometry.rows(message, Geometry.first(code.dataShards())),
        geometry.rows(word, shards),
        geometry.cell() / code.fold());
    for (int shard : shards) {
      write(shard, word, shard * geometry.cell(), geometry.cell());
    }
  }

  /** Ends the writing, and returns the shards' digests. */
  public List<String> finish() throws IOException {
    // Each waits for a disk, and on HDFS for the NameNode to hear of its block.
    ExecutorService threads = Executors.newFixedThreadPool(FINISHING);
    try {
      CommonCallableSupplier.waitForCompletion(
          outputs.values().stream()
              .map(output -> CommonCallableSupplier.submit(threads, () -> finish(output)))
              .toList());
    } finally {
      threads.shutdown();
    }
    return shards.stream()
        .map(shard -> Sha256.hex(Objects.requireNonNull(digests.get(shard))))
        .toList();
  }

  private static AtomicFileWriter finish(AtomicFileWriter output) throws IOException {
    output.finish();
    return output;
  }

  public void commit(int shard) throws IOException {
    Objects.requireNonNull(outputs.get(shard)).commit(true);
  }

  @Override
  public void close() {
    outputs.values().forEach(IOUtils::closeStream);
  }
}
