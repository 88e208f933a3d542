package io.spoor.internal.planner.search;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.planner.Bytes;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * All of a case that decides what its schemes cost: which points are lost, which help, and the
 * degree of the checks. Multipliers do not matter, since scaling a position keeps its rank.
 *
 * @param points the lost points and then the helpers', each part ascending; 256 is infinity
 * @param lost how many are lost
 */
record Shape(List<Integer> points, int lost, int redundancy) {
  static final int INFINITY = 256;

  /** Returns the value of each power of x at each point. At infinity only the highest is 1. */
  Matrix powers() {
    return Matrix.of(
        Field.GF256,
        redundancy,
        points.size(),
        (power, i) -> {
          if (points.get(i) == INFINITY) {
            return power == redundancy - 1 ? 1 : 0;
          }
          return Field.GF256.power(points.get(i), power);
        });
  }

  /** Returns the inverse of the powers at the first points: from values there to coefficients. */
  Matrix interpolation() {
    return powers().select(IntStream.range(0, redundancy).toArray()).inverse();
  }

  boolean liesIn(int subfieldOrder) {
    return points.stream().allMatch(x -> x == INFINITY || Bytes.contains(subfieldOrder, x));
  }

  /** Returns the shape as the catalogue writes it. */
  String key() {
    return redundancy
        + " "
        + hex(points.subList(0, lost))
        + " "
        + hex(points.subList(lost, points.size()));
  }

  static String hex(List<Integer> points) {
    return points.stream()
        .map(x -> x == INFINITY ? "oo" : HexFormat.of().toHexDigits(x.byteValue()))
        .collect(Collectors.joining());
  }
}
