package io.spoor.internal.codec.folded;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The linear-algebraic list decoder of a folded code.
 *
 * <p>It finds polynomials with A0(x) + A1(x) y1 + ... + As(x) ys = 0 for every s neighbouring
 * symbols y of a received block. If f agrees with enough blocks, A0(x) + A1(x) f(x) + A2(x) f(2x) +
 * ... has more roots than its degree, and so is zero. That is linear in f, and its solutions have a
 * dimension below s. They are then narrowed by supposing one block after another to be right.
 */
public final class ListDecoder {
  private static final Field FIELD = Field.GF256;

  private final FoldedCode code;
  private final List<Integer> present;
  private final int[] received;
  private final int shifts;
  private final int degree;
  private final int coefficients;
  private final Set<List<Integer>> found = new LinkedHashSet<>();

  private ListDecoder(FoldedCode code, int[] received, List<Integer> present) {
    this.code = code;
    this.received = received;
    this.present = present;
    shifts = code.shifts(present.size());
    degree = code.degree(present.size(), shifts);
    coefficients = code.dataBlocks() * code.fold();
  }

  /**
   * Finds every word that differs from the received one in at most {@link FoldedCode#radius} of the
   * present blocks, and returns for each the blocks in which the two agree. Only outside knowledge,
   * such as a digest, tells which word is the true one.
   *
   * @param received a byte for each symbol; those of absent blocks are ignored
   */
  public static List<List<Integer>> decode(FoldedCode code, int[] received, List<Integer> present) {
    if (received.length != code.blocks() * code.fold()
        || present.size() < code.dataBlocks()
        || present.stream().filter(block -> block >= 0 && block < code.blocks()).distinct().count()
            != present.size()) {
      throw new IllegalArgumentException(
          "give a byte for each symbol of " + code + ", and at least k distinct blocks");
    }
    ListDecoder decoder = new ListDecoder(code, received, present);
    decoder.narrow(decoder.differences(decoder.solve(decoder.interpolate())), 0);
    return List.copyOf(decoder.found);
  }

  /** Returns the coefficients of A1 to As, each of degree D, and then those of A0. */
  private int[] interpolate() {
    int[] starts =
        present.stream()
            .flatMapToInt(
                block ->
                    IntStream.rangeClosed(block * code.fold(), (block + 1) * code.fold() - shifts))
            .toArray();
    int split = shifts * (degree + 1);
    return Matrix.of(
            FIELD,
            starts.length,
            split + degree + coefficients,
            (row, unknown) -> {
              int x = FoldedCode.point(starts[row]);
              return unknown >= split
                  ? FIELD.power(x, unknown - split)
                  : FIELD.multiply(
                      received[starts[row] + unknown / (degree + 1)],
                      FIELD.power(x, unknown % (degree + 1)));
            })
        .nullSpace()
        .row(0);
  }

  /**
   * Returns a basis of the (f, c) with c A0(x) + A1(x) f(x) + ... = 0. Real solutions have c = 1.
   */
  private Matrix solve(int[] a) {
    return Matrix.of(
            FIELD,
            degree + coefficients,
            coefficients + 1,
            (power, unknown) -> {
              if (unknown == coefficients) {
                return a[shifts * (degree + 1) + power];
              }
              int sum = 0;
              for (int j = 0; j < shifts && power >= unknown && power - unknown <= degree; j++) {
                sum ^=
                    FIELD.multiply(
                        a[j * (degree + 1) + power - unknown], FoldedCode.point(j * unknown));
              }
              return sum;
            })
        .nullSpace();
  }

  /** Maps each (f, c) to (the word of f, less c times the received word; c). */
  private Matrix differences(Matrix solutions) {
    int length = received.length;
    return solutions.times(
        Matrix.of(
            FIELD,
            coefficients + 1,
            length + 1,
            (row, i) -> {
              if (row == coefficients) {
                return i == length ? 1 : received[i];
              }
              return i == length ? 0 : FoldedCode.point(i * row);
            }));
  }

  /** Tries each block from one on as the next that is right, until a single word is left. */
  private void narrow(Matrix space, int from) {
    if (space.rows() == 1) {
      keep(space.row(0));
    }
    for (int i = from; space.rows() > 1 && i < present.size(); i++) {
      Matrix agreeing = space.select(symbols(present.get(i)).toArray()).transpose().nullSpace();
      if (agreeing.rows() < space.rows()) {
        narrow(agreeing.times(space), i + 1);
      }
    }
  }

  private void keep(int[] difference) {
    int scale = difference[received.length];
    List<Integer> agreeing =
        present.stream().filter(block -> symbols(block).allMatch(i -> difference[i] == 0)).toList();
    if (scale != 0 && present.size() - agreeing.size() <= code.radius(present.size())) {
      found.add(agreeing);
    }
  }

  private IntStream symbols(int block) {
    return IntStream.range(block * code.fold(), (block + 1) * code.fold());
  }
}
