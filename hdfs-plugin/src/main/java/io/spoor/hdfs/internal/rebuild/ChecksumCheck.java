package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.wire.ChunkDigest;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.apache.hadoop.util.DataChecksum;

/**
 * Checks k sources, and the blocks rebuilt from them, against the CRCs of every other live block.
 *
 * <p>Each of those spares is a sum of multiples of the sources, and so is each rebuilt block. So a
 * spare, the rebuilt blocks and the right multiples of the sources add up to zero, and each party
 * gives the CRC of its term. There is one such sum for each spare. A wrong source upsets them all,
 * since in an MDS code a spare depends on every source. A wrongly computed block upsets the first.
 */
final class ChecksumCheck {
  private final int dataBlocks;
  private final List<Integer> sources;
  private final List<Integer> spares;
  private final Map<Integer, List<CrcShare>> shares = new HashMap<>();
  private final Map<Integer, ChunkDigest> outputs = new LinkedHashMap<>();
  private final DataChecksum.Type type;
  private int zerosLength;
  private long zerosCrc;

  /**
   * Works the shares out.
   *
   * @param sources with the zeros, k blocks
   * @param spares the first must have had no part in the rebuilding, or its error could cancel out
   * @param lost the rebuilt blocks, if they are to be checked too
   */
  ChecksumCheck(
      ReedSolomonCode code,
      List<Integer> sources,
      List<Integer> zeros,
      List<Integer> spares,
      List<Integer> lost,
      DataChecksum.Type type,
      int chunk) {
    this.sources = sources;
    this.spares = spares;
    this.type = type;
    dataBlocks = code.dimension();
    Matrix recovery = code.recovery(joined(sources, zeros), joined(spares, lost));
    spares.forEach(spare -> shares.put(spare, List.of(new CrcShare(type, 1))));
    // The rebuilt blocks have the factors 2, 3, 4..., so that like errors do not cancel.
    for (int i = 0; i < lost.size(); i++) {
      outputs.put(lost.get(i), new CrcShare(type, i + 2).digest(chunk));
    }
    for (int row = 0; row < sources.size(); row++) {
      List<CrcShare> own = new ArrayList<>();
      for (int sum = 0; sum < spares.size(); sum++) {
        int factor = recovery.get(row, sum);
        for (int i = 0; sum == 0 && i < lost.size(); i++) {
          factor ^= Field.GF256.multiply(i + 2, recovery.get(row, spares.size() + i));
        }
        own.add(new CrcShare(type, factor));
      }
      shares.put(sources.get(row), own);
    }
  }

  private static int[] joined(List<Integer> first, List<Integer> second) {
    return Stream.concat(first.stream(), second.stream()).mapToInt(i -> i).toArray();
  }

  /** Returns what each source and each spare must give, by index. */
  Map<Integer, List<CrcShare>> shares() {
    return shares;
  }

  /**
   * Judges one chunk.
   *
   * @param given returns a block's shares
   * @param rebuilt the bytes of the lost blocks
   */
  ChunkCheck judge(IntFunction<long[]> given, List<ByteBuffer> rebuilt, int length) {
    long zeros = crcOfZeros(length);
    // Each CRC holds that of as many zeros. Without that part, the CRC of a sum is the sum of CRCs.
    long[] sums = new long[spares.size()];
    Map<Integer, Boolean> blank = new HashMap<>();
    for (int source : sources) {
      long[] own = given.apply(source);
      for (int sum = 0; sum < sums.length; sum++) {
        sums[sum] ^= own[sum] ^ zeros;
        if (Objects.requireNonNull(shares.get(source)).get(sum).factor() != 0) {
          blank.put(source, own[sum] == zeros);
        }
      }
    }
    for (int sum = 0; sum < sums.length; sum++) {
      long own = given.apply(spares.get(sum))[0];
      sums[sum] ^= own ^ zeros;
      blank.put(spares.get(sum), own == zeros);
    }
    Iterator<ByteBuffer> bytes = rebuilt.iterator();
    outputs.forEach(
        (index, digest) -> {
          long own = digest.of(bytes.next(), length);
          sums[0] ^= own ^ zeros;
          blank.put(index, own == zeros);
        });
    return Arrays.stream(sums).allMatch(sum -> sum == 0)
        ? ChunkCheck.ofAgreeing(
            dataBlocks, blank.keySet(), index -> blank.getOrDefault(index, false))
        : ChunkCheck.DISAGREES;
  }

  private long crcOfZeros(int length) {
    if (zerosLength != length) {
      zerosLength = length;
      zerosCrc = StoredCrcs.crc(type, new byte[length]);
    }
    return zerosCrc;
  }
}
