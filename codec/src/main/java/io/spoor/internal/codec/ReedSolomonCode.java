package io.spoor.internal.codec;

import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A generalised Reed-Solomon code: the words c with c[i] = multiplier(i) * f(point(i)), for every
 * polynomial f of degree below k. Any k positions determine the rest. Immutable.
 */
public final class ReedSolomonCode implements LinearCode {
  private final Field field;
  private final int dimension;
  private final int[] points;
  private final int[] multipliers;
  private final int[] checkMultipliers;
  private final Matrix generator;

  /** Creates the code of dimension k with distinct points and a non-zero multiplier for each. */
  public ReedSolomonCode(Field field, int dimension, int[] points, int[] multipliers) {
    this.field = field;
    this.dimension = dimension;
    this.points = points.clone();
    this.multipliers = multipliers.clone();
    check();
    int[] all = IntStream.range(0, points.length).toArray();
    checkMultipliers = Arrays.stream(all).map(i -> field.divide(1, weight(i, all))).toArray();
    generator = recovery(Arrays.copyOf(all, dimension), all);
  }

  /** Returns the plain code on these points: every multiplier is 1. */
  public static ReedSolomonCode on(Field field, int dimension, int... points) {
    return new ReedSolomonCode(
        field, dimension, points, Arrays.stream(points).map(point -> 1).toArray());
  }

  private void check() {
    if (dimension < 1 || dimension >= points.length) {
      throw new IllegalArgumentException(
          "a code needs 0 < k < n, not k = " + dimension + " and n = " + points.length);
    }
    if (Arrays.stream(points).filter(x -> x >= 0 && x < field.order()).distinct().count()
        != points.length) {
      throw new IllegalArgumentException("the points must be distinct elements of " + field);
    }
  }

  /** Returns the point at which a position evaluates f. */
  public int point(int position) {
    return points[position];
  }

  /** Returns the factor by which a position scales f. */
  public int multiplier(int position) {
    return multipliers[position];
  }

  /**
   * Returns the factor w[i] of the parity checks: the sum of w[i] * g(point(i)) * c[i] is zero for
   * every word c and every polynomial g of degree below n - k.
   */
  public int checkMultiplier(int position) {
    return checkMultipliers[position];
  }

  @Override
  public int sureLosses() {
    return length() - dimension;
  }

  @Override
  public Matrix generator() {
    return generator;
  }

  /** Returns the matrix R with (symbols at the targets) = (symbols at k distinct sources) * R. */
  public Matrix recovery(int[] sources, int[] targets) {
    long distinct =
        Arrays.stream(sources).filter(i -> i >= 0 && i < points.length).distinct().count();
    if (sources.length != dimension
        || distinct != dimension
        || Arrays.stream(targets).anyMatch(i -> i < 0 || i >= points.length)) {
      throw new IllegalArgumentException(
          "cannot recover %s from %s: %s needs %d distinct sources, and positions below %d"
              .formatted(
                  Arrays.toString(targets), Arrays.toString(sources), this, dimension, length()));
    }
    // Lagrange interpolation, in barycentric form.
    int[] from = Arrays.stream(sources).map(i -> weight(i, sources)).toArray();
    int[] to = Arrays.stream(targets).map(i -> weight(i, sources)).toArray();
    return Matrix.of(
        field,
        dimension,
        targets.length,
        (s, t) -> {
          if (Arrays.stream(sources).anyMatch(i -> i == targets[t])) {
            return sources[s] == targets[t] ? 1 : 0;
          }
          int gap = points[targets[t]] ^ points[sources[s]];
          return field.divide(to[t], field.multiply(from[s], gap));
        });
  }

  /** Returns multiplier(i) times the product of point(i) - point(j) over the other j in a set. */
  private int weight(int position, int[] set) {
    int product = multipliers[position];
    for (int other : set) {
      if (other != position) {
        product = field.multiply(product, points[position] ^ points[other]);
      }
    }
    return product;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof ReedSolomonCode that
        && field.equals(that.field)
        && dimension == that.dimension
        && Arrays.equals(points, that.points)
        && Arrays.equals(multipliers, that.multipliers);
  }

  @Override
  public int hashCode() {
    return Objects.hash(dimension, Arrays.hashCode(points), Arrays.hashCode(multipliers));
  }

  @Override
  public String toString() {
    return "the (" + length() + "," + dimension + ") code over " + field;
  }
}
