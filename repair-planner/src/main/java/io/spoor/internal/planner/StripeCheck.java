package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells whether the fingerprints of some blocks can all belong to one stripe. Immutable. */
public final class StripeCheck {
  private final ReedSolomonCode code;
  private final List<Integer> known;
  private final List<Integer> zeros;
  private final int needed;
  private final Matrix rest;

  /**
   * Prepares the check.
   *
   * @param known the positions whose fingerprints will be given; with the zeros, k or more
   * @param zeros the positions known to hold zero
   */
  public StripeCheck(ReedSolomonCode code, List<Integer> known, List<Integer> zeros) {
    this.code = code;
    this.known = List.copyOf(known);
    this.zeros = List.copyOf(zeros);
    needed = code.dimension() - zeros.size();
    rest = recovery(code, known, zeros);
  }

  /** Returns the matrix that gives the spare blocks from the first ones, and then the zeros. */
  static Matrix recovery(ReedSolomonCode code, List<Integer> known, List<Integer> zeros) {
    int needed = code.dimension() - zeros.size();
    return code.recovery(
        Stream.concat(known.stream().limit(needed), zeros.stream()).mapToInt(i -> i).toArray(),
        known.stream().skip(needed).mapToInt(i -> i).toArray());
  }

  /** Tells whether fingerprints, indexed by position, are a codeword in each of their bytes. */
  public boolean holds(long[] prints) {
    for (int column = 0; column < rest.columns(); column++) {
      long difference = prints[known.get(needed + column)];
      for (int row = 0; row < needed; row++) {
        long print = prints[known.get(row)];
        for (int shift = 0; shift < Long.SIZE && print >>> shift != 0; shift += 8) {
          int value = (int) (print >>> shift) & 0xFF;
          difference ^= (long) Field.GF256.multiply(value, rest.get(row, column)) << shift;
        }
      }
      if (difference != 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the one position without which the rest agree. That takes two positions to spare: with
   * one, leaving out any position would do.
   *
   * @deprecated {@link ErrorLocator} also locates several
   */
  @Deprecated
  public Optional<Integer> culprit(long[] prints) {
    if (known.size() < needed + 2 || holds(prints)) {
      return Optional.empty();
    }
    return known.stream()
        .filter(
            suspect ->
                new StripeCheck(
                        code, known.stream().filter(i -> !i.equals(suspect)).toList(), zeros)
                    .holds(prints))
        .findFirst();
  }
}
