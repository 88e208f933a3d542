package io.spoor.internal.codec.curve;

import io.spoor.internal.codec.Field;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * A curve, as far as a one-point code needs it: its finite points, numbered from 0, and the
 * functions that have a pole only at infinity. The numbering is a stored format.
 */
public interface Curve {

  /** Returns y^r + y = x^(r + 1) over a field of r^2 elements: 4, 16, 64 or 256. */
  static Curve hermitian(Field field) {
    return new Hermitian(field);
  }

  /** Returns level 1, 2 or 3 of the Garcia-Stichtenoth tower over GF(16). */
  static Curve tower(int level) {
    return new Tower(level);
  }

  /** Returns the first coordinate. Call its pole order e. */
  CurveFunction x();

  /**
   * Returns e functions whose pole orders differ modulo e, and of which every function is a
   * combination with polynomials in x as factors.
   */
  List<CurveFunction> generators();

  /** Returns functions of low pole order that are zero at a point. Repair is built on them. */
  default List<CurveFunction> vanishingAt(int point) {
    return List.of(x().plus(x().power(0), x().at(point)));
  }

  /** Returns the number of finite points. */
  default int points() {
    return x().values().size();
  }

  /** Returns the genus: the count of the pole orders that no function has. */
  default int genus() {
    return generators().stream().mapToInt(generator -> generator.order() / x().order()).sum();
  }

  /** Returns a basis of the functions with a pole of this order at most, the lowest order first. */
  default List<CurveFunction> functions(int maxOrder) {
    return generators().stream()
        .flatMap(
            generator -> Stream.iterate(generator, f -> f.order() <= maxOrder, f -> f.times(x())))
        .sorted(Comparator.comparingInt(CurveFunction::order))
        .toList();
  }
}
