package io.spoor.internal.codec.curve;

import io.spoor.internal.codec.LinearCode;
import io.spoor.internal.codec.Matrix;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A one-point code: the values, at a curve's first n points, of the k functions of lowest pole
 * order. The first points that determine a word move to the front, as its data. Immutable.
 *
 * <p>Unless the curve has genus 0, k survivors may not suffice: see {@link #informationSet}.
 */
public final class CurveCode implements LinearCode {
  private final Curve curve;
  private final int degree;
  private final int[] points;
  private final Matrix generator;

  /** Creates the code, or throws if it would not be sure to survive even one loss. */
  public CurveCode(Curve curve, int length, int dimension) {
    if (dimension < 1 || dimension >= length || length > curve.points()) {
      throw new IllegalArgumentException(
          "a code on this curve needs 0 < k < n <= %d, not k = %d and n = %d"
              .formatted(curve.points(), dimension, length));
    }
    this.curve = curve;
    degree = curve.functions(dimension + curve.genus()).get(dimension - 1).order();
    if (degree > length - 2) {
      throw new IllegalArgumentException(
          "on a curve of genus %d, length %d is sure to survive a loss only with k up to %d, not %d"
              .formatted(curve.genus(), length, curve.functions(length - 2).size(), dimension));
    }
    int[] data = values(curve.functions(degree), IntStream.range(0, length).toArray()).pivots();
    points = IntStream.concat(Arrays.stream(data), IntStream.range(0, length)).distinct().toArray();
    Matrix values = values(curve.functions(degree), points);
    generator = values.select(IntStream.range(0, dimension).toArray()).inverse().times(values);
  }

  private Matrix values(List<CurveFunction> functions, int[] at) {
    return Matrix.of(
        curve.x().field(), functions.size(), at.length, (row, i) -> functions.get(row).at(at[i]));
  }

  /** Returns a row for each of some functions, with its value at each position. */
  public Matrix values(List<CurveFunction> functions) {
    return values(functions, points);
  }

  public Curve curve() {
    return curve;
  }

  public int point(int position) {
    return points[position];
  }

  /** Returns the highest pole order among the code's functions. */
  public int degree() {
    return degree;
  }

  @Override
  public Matrix generator() {
    return generator;
  }

  /** A function has no more zeros than the order of its pole, so one more point determines it. */
  @Override
  public int sureLosses() {
    return length() - degree - 1;
  }

  @Override
  public String toString() {
    return "the ("
        + length()
        + ","
        + dimension()
        + ") code of genus "
        + curve.genus()
        + " over "
        + field();
  }
}
