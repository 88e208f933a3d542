package io.spoor.internal.codec.curve;

import io.spoor.internal.codec.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The curve y^r + y = x^(r + 1) over r^2 elements. Its r^3 points are in order of x, then of y. */
public final class Hermitian implements Curve {
  private final int r;
  private final CurveFunction x;
  private final CurveFunction y;

  public Hermitian(Field field) {
    if (!List.of(4, 16, 64, 256).contains(field.order())) {
      throw new IllegalArgumentException(
          "a Hermitian curve lies over 4, 16, 64 or 256 elements, not " + field);
    }
    r = (int) Math.sqrt(field.order());
    List<Integer> xs = new ArrayList<>();
    List<Integer> ys = new ArrayList<>();
    for (int a = 0; a < field.order(); a++) {
      for (int b = 0; b < field.order(); b++) {
        if ((field.power(b, r) ^ b) == field.power(a, r + 1)) {
          xs.add(a);
          ys.add(b);
        }
      }
    }
    x = new CurveFunction(field, r, xs);
    y = new CurveFunction(field, r + 1, ys);
  }

  @Override
  public CurveFunction x() {
    return x;
  }

  @Override
  public List<CurveFunction> generators() {
    return IntStream.range(0, r).mapToObj(y::power).toList();
  }

  /** The tangent has a pole one higher than the vertical line, but no other zero. */
  @Override
  public List<CurveFunction> vanishingAt(int point) {
    CurveFunction vertical = Curve.super.vanishingAt(point).get(0);
    return List.of(
        y.plus(y.power(0), y.at(point)).plus(vertical, x.field().power(x.at(point), r)), vertical);
  }
}
