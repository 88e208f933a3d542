package io.spoor.hdfs.internal.evidence;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;

/** What a whole group holds, if some k of its blocks are right. */
public final class Hypothesis {
  private final GroupCode code;
  private final List<Witness> basis;

  /** The weight of each trusted block, by row, in each block of the group, by column. */
  private final Matrix weights;

  /** Trusts the first k witnesses, which must be of different blocks. */
  public Hypothesis(GroupCode code, List<Witness> witnesses) {
    this.code = code;
    basis = List.copyOf(witnesses.subList(0, code.needed()));
    weights = code.weights(basis.stream().map(Witness::index).toList());
  }

  public List<Witness> basis() {
    return basis;
  }

  /** Works out some bytes of a block from those of the trusted blocks, from an offset in each. */
  public void combine(int index, Function<Witness, byte[]> trusted, int offset, byte[] into) {
    Arrays.fill(into, (byte) 0);
    for (int row = 0; row < basis.size(); row++) {
      int weight = weights.get(row, index);
      if (weight != 0) {
        byte[] source = trusted.apply(basis.get(row));
        byte[] times = GF256.gfMulTab()[weight];
        for (int i = 0; i < into.length; i++) {
          into[i] ^= times[source[offset + i] & 0xFF];
        }
      }
    }
  }

  public IntStream chunks() {
    return IntStream.range(0, basis.get(0).chunks());
  }

  /** Fingerprints are linear, so they combine as the blocks do, byte by byte. */
  private long print(int index, int chunk) {
    long sum = 0;
    for (int row = 0; row < basis.size(); row++) {
      int weight = weights.get(row, index);
      long print = weight == 0 ? 0 : basis.get(row).print(chunk);
      for (int shift = 0; shift < Long.SIZE && print >>> shift != 0; shift += 8) {
        sum ^= (long) Field.GF256.multiply((int) (print >>> shift) & 0xFF, weight) << shift;
      }
    }
    return sum;
  }

  public boolean agrees(Witness witness, int chunk) {
    return print(witness.index(), chunk) == witness.print(chunk);
  }

  public boolean agrees(Witness witness, int[] chunks) {
    return Arrays.stream(chunks).allMatch(chunk -> agrees(witness, chunk));
  }

  public boolean agrees(Witness witness) {
    return chunks().allMatch(chunk -> agrees(witness, chunk));
  }

  /** Returns the chunks in which a witness says otherwise. */
  public IntStream disputes(Witness witness) {
    return chunks().filter(chunk -> !agrees(witness, chunk));
  }

  /**
   * Tells whether a witness says otherwise only by holding zeros for parity. That is no evidence.
   */
  public boolean findsZeroed(Witness witness) {
    return disputes(witness).allMatch(chunk -> code.isZeroParity(witness, chunk));
  }

  /**
   * Tells whether it has nothing but zeros wherever a witness says otherwise. Blocks that were
   * zeroed one by one agree like that, without being right.
   */
  public boolean isBlankAgainst(Witness witness) {
    return disputes(witness)
        .allMatch(chunk -> basis.stream().allMatch(own -> own.print(chunk) == 0));
  }

  /**
   * Returns a parity block that it makes zero where the data is not: throughout, or in a disputed
   * chunk. Only blocks that were rebuilt from a zeroed one lead to that.
   */
  public OptionalInt zeroParity(int[] disputed) {
    return IntStream.range(code.data(), code.sparse() ? 0 : code.width())
        .filter(
            parity ->
                (chunks().allMatch(chunk -> print(parity, chunk) == 0)
                        ? chunks()
                        : Arrays.stream(disputed))
                    .anyMatch(chunk -> print(parity, chunk) == 0 && isVaried(chunk)))
        .findFirst();
  }

  /**
   * Data cells that are all multiples of one, as in a file of one repeated byte, can cancel out.
   */
  private boolean isVaried(int chunk) {
    return Matrix.of(
                Field.GF256,
                code.data(),
                Long.BYTES,
                (index, at) -> (int) (print(index, chunk) >>> (8 * at)) & 0xFF)
            .rank()
        > 1;
  }
}
