package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.wire.PeerException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;

/** Fingerprints of a group of RS-3-2. They are linear, so Hadoop's encoder can make sound ones. */
final class Prints {
  private static final int CHUNKS = 16;

  private Prints() {}

  /** Judges a group in which each block is "ok", "wrong", "zeros", "damaged" or "silent". */
  static GroupCheck judge(LocatedGroup group, String states) throws IOException {
    Random random = new Random(1);
    byte[][] blocks = new byte[5][CHUNKS * Long.BYTES];
    IntStream.range(0, 3).forEach(i -> random.nextBytes(blocks[i]));
    new RSRawEncoder(new ErasureCoderOptions(3, 2))
        .encode(Arrays.copyOf(blocks, 3), Arrays.copyOfRange(blocks, 3, 5));
    Map<Integer, CompletableFuture<long[]>> fetches = new TreeMap<>();
    for (int index : group.present()) {
      String state = states.split(" ")[index];
      if (state.equals("wrong")) {
        random.nextBytes(blocks[index]);
      }
      long[] prints = new long[CHUNKS];
      if (!state.equals("zeros")) {
        ByteBuffer.wrap(blocks[index]).asLongBuffer().get(prints);
      }
      fetches.put(
          index,
          switch (state) {
            case "silent" -> CompletableFuture.failedFuture(new IOException("timed out"));
            case "damaged" ->
                CompletableFuture.failedFuture(
                    new PeerException("org.apache.hadoop.fs.ChecksumException: at 0"));
            default -> CompletableFuture.completedFuture(prints);
          });
    }
    return GroupCheck.judge(group, fetches);
  }
}
