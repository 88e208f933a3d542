package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.LinearCode;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.BitMatrix;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What is to be computed, and from what. Positions in none of the lists are out of reach.
 *
 * @param lost the positions to rebuild
 * @param helpers the positions that can be read
 * @param zeros data positions known to hold zero, which cost nothing
 * @param weights empty to rebuild each lost block; else one factor for each, to get only their sum
 */
public record RepairCase(
    LinearCode code,
    List<Integer> lost,
    List<Integer> helpers,
    List<Integer> zeros,
    List<Integer> weights) {

  /** Checks that the case can be solved. */
  public RepairCase {
    lost = List.copyOf(lost);
    helpers = List.copyOf(helpers);
    zeros = List.copyOf(zeros);
    weights = List.copyOf(weights);
    checkPositions(code, Stream.of(lost, helpers, zeros).flatMap(List::stream).toList());

    if (lost.isEmpty() || zeros.stream().anyMatch(i -> i >= code.dimension())) {
      throw new IllegalArgumentException("a block must be lost, and only data can be known zeros");
    }
    if (helpers.size() + zeros.size() < code.dimension()) {
      throw new IllegalArgumentException(
          "too many blocks are lost or busy: repair needs %d helpers and %d are left"
              .formatted(code.dimension() - zeros.size(), helpers.size()));
    }
    if (!weights.isEmpty()
        && (weights.size() != lost.size()
            || weights.stream().anyMatch(w -> w < 1 || w >= code.field().order()))) {
      throw new IllegalArgumentException(
          "give one weight from 1 to " + (code.field().order() - 1) + " for each lost block");
    }
  }

  /** Returns the case in which every block that is neither lost nor busy can help. */
  public static RepairCase of(LinearCode code, List<Integer> lost, List<Integer> busy) {
    List<Integer> away = Stream.concat(lost.stream(), busy.stream()).toList();
    checkPositions(code, away);
    List<Integer> helpers =
        IntStream.range(0, code.length()).boxed().filter(i -> !away.contains(i)).toList();
    return new RepairCase(code, lost, helpers, List.of(), List.of());
  }

  private static void checkPositions(LinearCode code, List<Integer> positions) {
    BitSet seen = new BitSet();
    for (int position : positions) {
      if (position < 0 || position >= code.length()) {
        throw new IllegalArgumentException(
            "block index " + position + " is out of range: use 0 to " + (code.length() - 1));
      }
      if (seen.get(position)) {
        throw new IllegalArgumentException("block index " + position + " is given twice");
      }
      seen.set(position);
    }
  }

  /** Returns the code, or throws if it is not one on which the Reed-Solomon schemes work. */
  public ReedSolomonCode reedSolomon() {
    if (code instanceof ReedSolomonCode known && code.field().equals(Field.GF256)) {
      return known;
    }
    throw new IllegalArgumentException("this needs a Reed-Solomon code over GF(256), not " + code);
  }

  public RepairCase withHelpers(List<Integer> others) {
    return new RepairCase(code, lost, others, zeros, weights);
  }

  /** Returns the case that asks for the weighted sum of the lost blocks. */
  public RepairCase withWeights(List<Integer> factors) {
    return new RepairCase(code, lost, helpers, zeros, factors);
  }

  /** Returns how many whole blocks conventional repair reads. */
  public int needed() {
    return code.dimension() - zeros.size();
  }

  public int outputs() {
    return weights.isEmpty() ? lost.size() : 1;
  }

  /** Returns the number of independent parity checks among the lost blocks and the helpers. */
  public int redundancy() {
    return lost.size() + helpers.size() - needed();
  }

  /**
   * Returns w[i] such that the sum of w[i] * g(point(i)) * c[i] over the lost blocks and helpers is
   * zero whenever g has degree below the redundancy. It is 0 for positions out of reach.
   */
  public int checkMultiplier(int position) {
    ReedSolomonCode rs = reedSolomon();
    int product = rs.checkMultiplier(position);
    BitSet reached = new BitSet();
    List.of(helpers, lost, zeros).forEach(positions -> positions.forEach(reached::set));
    for (int other = 0; other < code.length(); other++) {
      if (!reached.get(other)) {
        product = Field.GF256.multiply(product, rs.point(position) ^ rs.point(other));
      }
    }
    return product;
  }

  /**
   * Runs a repair on the word of each single data bit, and throws if it gets one wrong. A repair is
   * linear over GF(2), so being right on those words proves it right on all data.
   */
  void verify(UnaryOperator<int[]> repair) {
    for (int data = 0; data < code.dimension(); data++) {
      BitMatrix[] row =
          Arrays.stream(code.generator().row(data)).mapToObj(this::times).toArray(BitMatrix[]::new);
      for (int bit = 0; bit < 8 && !zeros.contains(data); bit++) {
        int unit = 1 << bit;
        int[] word = new int[row.length];
        Arrays.setAll(word, i -> row[i].apply(unit));
        int[] rebuilt = repair.apply(word);
        for (int output = 0; output < outputs(); output++) {
          if (rebuilt[output] != times(target(output, data)).apply(unit)) {
            throw new IllegalArgumentException(
                "the plan rebuilds wrong bytes for blocks " + lost + " of " + code);
          }
        }
      }
    }
  }

  /** Returns what multiplying by one of the code's symbols does to a byte. */
  BitMatrix times(int factor) {
    return BitMatrix.multiplying(code.field(), factor);
  }

  /** Returns an output's factor for one data position: a generator entry, or their weighted sum. */
  int target(int output, int data) {
    if (weights.isEmpty()) {
      return code.generator().get(data, lost.get(output));
    }
    int sum = 0;
    for (int i = 0; i < lost.size(); i++) {
      sum ^= code.field().multiply(weights.get(i), code.generator().get(data, lost.get(i)));
    }
    return sum;
  }
}
