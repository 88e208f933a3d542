package io.spoor.internal.planner.search;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Carries schemes between a case and its standard shape.
 *
 * <p>Squaring all points, or moving them by x to t (x + b) / (x + a), maps checks to checks of the
 * same ranks. So three points can go to infinity, 0 and 1, and of all ways to do that one is
 * standard. Cases that differ only by such a map share one search and one catalogue line.
 */
final class Frame {
  private static final Field FIELD = Field.GF256;

  /**
   * A fixed hash of each point, after each number of squarings. The standard shape is the one whose
   * points have the least sum of hashes, which is the same for all cases that map onto each other.
   */
  private static final long[][] HASHES = hashes();

  private final RepairCase repair;
  private final Move move;
  private final int[] positions;
  private final Shape shape;

  /** Sends the points a, b and c to infinity, 0 and 1, and then squares some number of times. */
  private record Move(int a, int b, int c, int squarings) {
    int stretch() {
      return FIELD.divide(c ^ a, c ^ b);
    }

    int apply(int x) {
      return x == a
          ? Shape.INFINITY
          : FIELD.power(FIELD.multiply(stretch(), FIELD.divide(x ^ b, x ^ a)), 1 << squarings);
    }
  }

  /** The case needs a helper to spare, and so has three points or more. */
  Frame(RepairCase repair) {
    this.repair = repair;
    int[] points =
        Stream.concat(repair.lost().stream(), repair.helpers().stream())
            .mapToInt(repair.reedSolomon()::point)
            .toArray();
    move = standardMove(points, repair.lost().size());
    Comparator<Integer> order = Comparator.comparingInt(this::moved);
    positions =
        Stream.concat(repair.lost().stream().sorted(order), repair.helpers().stream().sorted(order))
            .mapToInt(i -> i)
            .toArray();
    List<Integer> moved = Arrays.stream(positions).mapToObj(this::moved).toList();
    shape = new Shape(moved, repair.lost().size(), repair.redundancy());
  }

  private int moved(int position) {
    return move.apply(repair.reedSolomon().point(position));
  }

  private static long[][] hashes() {
    long[] base = new Random(0).longs(512).toArray();
    long[][] hashes = new long[512][8];
    for (int i = 0; i < 512; i++) {
      for (int squarings = 0; squarings < 8; squarings++) {
        hashes[i][squarings] = base[i / 256 * 256 + FIELD.power(i % 256, 1 << squarings)];
      }
    }
    return hashes;
  }

  /** The three points are lost ones, as far as there are any. */
  private static Move standardMove(int[] points, int lost) {
    Move best = new Move(points[0], points[1], points[2], 0);
    long least = Long.MAX_VALUE;
    for (int a = 0; a < lost; a++) {
      for (int b = 0; b < (lost > 1 ? lost : points.length); b++) {
        for (int c = 0; c < (lost > 2 ? lost : points.length); c++) {
          if (a == b || a == c || b == c) {
            continue;
          }
          long[] sums = sums(points, lost, new Move(points[a], points[b], points[c], 0));
          for (int squarings = 0; squarings < 8; squarings++) {
            if (sums[squarings] < least) {
              least = sums[squarings];
              best = new Move(points[a], points[b], points[c], squarings);
            }
          }
        }
      }
    }
    return best;
  }

  private static long[] sums(int[] points, int lost, Move move) {
    long[] sums = new long[8];
    int stretch = move.stretch();
    for (int i = 0; i < points.length; i++) {
      if (points[i] != move.a) {
        int moved = FIELD.multiply(stretch, FIELD.divide(points[i] ^ move.b, points[i] ^ move.a));
        long[] hashes = HASHES[i < lost ? 256 + moved : moved];
        for (int squarings = 0; squarings < 8; squarings++) {
          sums[squarings] += hashes[squarings];
        }
      }
    }
    return sums;
  }

  Shape shape() {
    return shape;
  }

  /** Returns the scheme whose checks have these values at the shape's points. */
  Scheme toScheme(Matrix values) {
    int[][] checks = new int[values.rows()][repair.code().length()];
    for (int i = 0; i < positions.length; i++) {
      int scale = scale(positions[i]);
      for (int row = 0; row < checks.length; row++) {
        int root = FIELD.power(values.get(row, i), 256 >> move.squarings);
        checks[row][positions[i]] = FIELD.multiply(scale, root);
      }
    }
    return new Scheme(
        repair, Matrix.of(FIELD, checks.length, repair.code().length(), (r, i) -> checks[r][i]));
  }

  /** The inverse of {@link #toScheme}. */
  Matrix toValues(Scheme scheme) {
    Matrix checks = scheme.checks().select(positions);
    int[] scales = Arrays.stream(positions).map(this::scale).toArray();
    return Matrix.of(
        FIELD,
        checks.rows(),
        positions.length,
        (row, i) -> FIELD.power(FIELD.divide(checks.get(row, i), scales[i]), 1 << move.squarings));
  }

  /** Clears the denominators that the move puts into a check, and adds the check multiplier. */
  private int scale(int position) {
    int x = repair.reedSolomon().point(position);
    int factor = x == move.a ? FIELD.multiply(move.stretch(), move.a ^ move.b) : x ^ move.a;
    return FIELD.multiply(
        repair.checkMultiplier(position), FIELD.power(factor, repair.redundancy() - 1));
  }
}
