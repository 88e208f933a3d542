package io.spoor.internal.planner.search;

/** Linear equations over GF(2) in up to 63 unknowns. The sign bit of a row is its right side. */
final class BitSystem {
  static final int MAX_UNKNOWNS = 63;

  private final long[] rows = new long[MAX_UNKNOWNS];
  private final int[] pivots = new int[MAX_UNKNOWNS];
  private int size;

  int size() {
    return size;
  }

  /** Takes back the equations added since the system had this size. */
  void truncate(int earlier) {
    size = earlier;
  }

  /** Adds an equation, unless it contradicts the others. */
  boolean add(long unknowns, int rightSide) {
    long row = unknowns | (long) rightSide << 63;
    for (int i = 0; i < size; i++) {
      row ^= rows[i] & -(row >>> pivots[i] & 1);
    }
    if (row << 1 == 0) {
      return row == 0;
    }
    pivots[size] = Long.numberOfTrailingZeros(row);
    rows[size++] = row;
    return true;
  }

  /** Returns the solution whose free unknowns are as in the given bits. */
  long solve(long free) {
    long solution = free | Long.MIN_VALUE;
    for (int i = size - 1; i >= 0; i--) {
      solution ^= (long) (Long.bitCount(rows[i] & solution) & 1) << pivots[i];
    }
    return solution & Long.MAX_VALUE;
  }

  /** For each mask of a byte, returns the unknowns whose value has odd parity under it. */
  static long[] equations(int[] valueOfUnknown) {
    long[] equations = new long[256];
    for (int mask = 0; mask < 256; mask++) {
      for (int i = 0; i < valueOfUnknown.length; i++) {
        equations[mask] |= (long) (Integer.bitCount(mask & valueOfUnknown[i]) & 1) << i;
      }
    }
    return equations;
  }
}
