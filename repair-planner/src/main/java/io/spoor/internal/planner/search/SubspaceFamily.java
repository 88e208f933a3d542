package io.spoor.internal.planner.search;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.Bytes;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Schemes for one loss and four parities on the points 0 to 15, after Berman, Buzaglo, Dor, Shany
 * and Tamo (arXiv 2012.11166).
 *
 * <p>With y = x XOR the lost point, y g(y) = a y^4 + b y^2 + c y is linear in y. Requiring that it
 * maps 0 to 15 into a 4-dimensional space Y is 16 conditions on the 24 bits of a, b and c, which
 * leaves eight checks. No helper then sends more than 4 bits, and for a good Y some send 3.
 */
final class SubspaceFamily {
  private static final Field FIELD = Field.GF256;

  /** For each Y that works, the value of each check at each y. */
  private static final List<byte[][]> MEMBERS = members();

  private SubspaceFamily() {}

  /** Returns the cheapest member for a case, if the case is one that the family covers. */
  static Optional<Scheme> cheapest(RepairCase repair) {
    ReedSolomonCode code = repair.reedSolomon();
    if (repair.lost().size() != 1
        || repair.redundancy() < 4
        || IntStream.range(0, code.length()).anyMatch(i -> code.point(i) > 15)) {
      return Optional.empty();
    }
    int origin = code.point(repair.lost().get(0));
    int[] ys = repair.helpers().stream().mapToInt(i -> code.point(i) ^ origin).toArray();
    return MEMBERS.stream()
        .min(Comparator.comparingInt(member -> Arrays.stream(ys).map(y -> rank(member[y])).sum()))
        .map(
            member ->
                Matrix.of(
                    FIELD,
                    8,
                    code.length(),
                    (row, i) ->
                        FIELD.multiply(
                            repair.checkMultiplier(i), member[code.point(i) ^ origin][row] & 0xFF)))
        .map(checks -> new Scheme(repair, checks));
  }

  private static int rank(byte[] values) {
    int[] unsigned = new int[values.length];
    Arrays.setAll(unsigned, i -> values[i] & 0xFF);
    return Bytes.basis(unsigned).length;
  }

  /**
   * A space Y is given by four masks that vanish on it. Scaling all checks scales Y and keeps the
   * ranks, so the first mask can be 1: that cuts the 200,787 spaces to 11,811. The other three run
   * through the reduced echelon forms.
   */
  private static List<byte[][]> members() {
    long[][] equations = new long[4][];
    for (int i = 0; i < 4; i++) {
      int y = 1 << i;
      equations[i] =
          BitSystem.equations(
              IntStream.range(0, 16).map(t -> FIELD.multiply(y, value(1L << t, 0, y))).toArray());
    }
    List<byte[][]> members = new ArrayList<>();
    for (int p = 2; p < 256; p += 2) {
      for (int q = 2 * Integer.highestOneBit(p); q < 256; q += 2) {
        for (int r = 2 * Integer.highestOneBit(q); r < 256; r += 2) {
          if (((q | r) & Integer.highestOneBit(p)) == 0 && (r & Integer.highestOneBit(q)) == 0) {
            member(equations, 1, p, q, r).ifPresent(members::add);
          }
        }
      }
    }
    return members;
  }

  private static Optional<byte[][]> member(long[][] equations, int... masks) {
    byte[][] values = new byte[16][8];
    BitSystem system = new BitSystem();
    for (int row = 0; row < 8; row++) {
      system.truncate(0);
      for (int i = 0; i < 16; i++) {
        int mask = masks[i % 4];
        int known = Integer.bitCount(mask & FIELD.multiply(1 << row, 1 << (i / 4))) & 1;
        if (!system.add(equations[i / 4][mask], known)) {
          return Optional.empty();
        }
      }
      long solution = system.solve(0);
      for (int y = 0; y < 16; y++) {
        values[y][row] = (byte) value(solution, 1 << row, y);
      }
    }
    return Optional.of(values);
  }

  /** Returns g(y) = a y^3 + b y + c, where a and b are the two low bytes of the unknowns. */
  private static int value(long unknowns, int c, int y) {
    return FIELD.evaluate(new int[] {c, (int) unknowns & 0xFF, 0, (int) (unknowns >> 8) & 0xFF}, y);
  }
}
