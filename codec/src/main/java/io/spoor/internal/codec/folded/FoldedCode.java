package io.spoor.internal.codec.folded;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * A Reed-Solomon code over bytes on the points 1, 2, 4, ..., in which each run of {@code fold}
 * symbols is one block. Errors come in whole blocks, which lets {@link ListDecoder} correct more
 * than half the distance.
 */
public record FoldedCode(int blocks, int dataBlocks, int fold) {
  /** Beyond this the solutions of the decoder's equation take too long to sift. */
  private static final int MAX_SHIFTS = 5;

  /** Checks that the field has enough points. */
  public FoldedCode {
    if (dataBlocks < 1 || dataBlocks >= blocks || fold < 1 || (long) blocks * fold > 255) {
      throw new IllegalArgumentException(
          "a folded code needs 0 < k < n and at most 255 symbols in all, not n = %d and k = %d folded %d times"
              .formatted(blocks, dataBlocks, fold));
    }
  }

  /**
   * Returns the code that corrects the most blocks, with the least folding that does, since the
   * work of encoding grows with the fold. This choice is a stored format.
   */
  public static FoldedCode of(int blocks, int dataBlocks) {
    FoldedCode best = new FoldedCode(blocks, dataBlocks, 1);
    for (int fold = 2; fold * blocks <= 255; fold++) {
      FoldedCode next = new FoldedCode(blocks, dataBlocks, fold);
      best = next.radius(blocks) > best.radius(blocks) ? next : best;
    }
    return best;
  }

  /** Returns the code of single symbols. Block i is its positions from i * fold on. */
  public ReedSolomonCode unfolded() {
    return ReedSolomonCode.on(
        Field.GF256,
        dataBlocks * fold,
        IntStream.range(0, blocks * fold).map(FoldedCode::point).toArray());
  }

  static int point(int position) {
    return Field.GF256.power(2, position);
  }

  /**
   * Returns how many wrong blocks the list decoder is sure to get past, among this many present.
   */
  public int radius(int present) {
    return present - agreement(present, shifts(present));
  }

  /** Returns s, the number of neighbouring symbols that the decoder takes at a time. */
  int shifts(int present) {
    return IntStream.rangeClosed(1, Math.min(fold, MAX_SHIFTS))
        .boxed()
        .min(Comparator.comparingInt(s -> agreement(present, s)))
        .orElseThrow();
  }

  /** Returns the degree D at which the unknowns of the interpolation outnumber its equations. */
  int degree(int present, int shifts) {
    return Math.max(0, (present * (fold - shifts + 1) - dataBlocks * fold + 1) / (shifts + 1));
  }

  /** Each right block gives fold - s + 1 roots of a polynomial of degree D + k * fold - 1. */
  private int agreement(int present, int shifts) {
    return (degree(present, shifts) + dataBlocks * fold - 1) / (fold - shifts + 1) + 1;
  }
}
