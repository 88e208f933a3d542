package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.wire.ChunkDigest;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.internal.codec.ReedSolomonCode;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.hadoop.util.DataChecksum;

/** Holds the pieces that stock's reader reads to the stored checksums of every other live block. */
final class StockCheck {
  private final ReedSolomonCode code;
  private final Helpers helpers;
  private final StoredCrcs stored;
  private final DataChecksum.Type type;
  private final Map<CrcShare, ChunkDigest> digests = new HashMap<>();
  private final Map<List<List<Integer>>, ChecksumCheck> checks = new HashMap<>();
  private int longest;

  /**
   * What one piece has shown.
   *
   * @param spares the blocks that it was held to
   */
  record Result(ChunkCheck check, List<Integer> spares) {}

  StockCheck(ReedSolomonCode code, Helpers helpers, StoredCrcs stored, DataChecksum.Type type) {
    this.code = code;
    this.helpers = helpers;
    this.stored = stored;
    this.type = type;
  }

  /** Judges the bytes of k blocks, by index. */
  Result judge(long offset, int length, Map<Integer, ByteBuffer> read) {
    if (length > longest) {
      longest = length;
      digests.clear();
    }
    Map<Integer, Long> crcs = stored.of(helpers.liveBut(read.keySet()), type, offset, length);
    List<Integer> sources = List.copyOf(read.keySet());
    List<Integer> spares = List.copyOf(crcs.keySet());
    if (spares.isEmpty()) {
      return new Result(
          ChunkCheck.ofAgreeing(
              code.dimension(), sources, index -> isBlank(Objects.requireNonNull(read.get(index)))),
          spares);
    }
    ChecksumCheck check =
        checks.computeIfAbsent(
            List.of(sources, spares),
            first -> new ChecksumCheck(code, sources, List.of(), spares, List.of(), type, longest));
    IntFunction<long[]> given =
        index ->
            crcs.containsKey(index)
                ? new long[] {crcs.getOrDefault(index, 0L)}
                : check.shares().getOrDefault(index, List.of()).stream()
                    .map(share -> digests.computeIfAbsent(share, first -> share.digest(longest)))
                    .mapToLong(digest -> digest.of(Objects.requireNonNull(read.get(index)), length))
                    .toArray();
    return new Result(check.judge(given, List.of(), length), spares);
  }

  private static boolean isBlank(ByteBuffer bytes) {
    return IntStream.range(bytes.position(), bytes.limit()).allMatch(at -> bytes.get(at) == 0);
  }
}
