package io.spoor.internal.codec.curve;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A curve, as far as a one-point code needs it: its finite points, numbered from 0, and the
 * functions that have a pole only at infinity. The numbering is a stored format.
 */
public interface Curve {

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

  default int points() {
    return x().values().size();
  }

  /** Returns the genus: the count of the pole orders that no function has. */
  default int genus() {
    return generators().stream().mapToInt(generator -> generator.order() / x().order()).sum();
  }

  /** Returns a basis of the functions with a pole of this order at most, the lowest order first. */
  default List<CurveFunction> functions(int maxOrder) {
    List<CurveFunction> basis = new ArrayList<>();
    for (CurveFunction generator : generators()) {
      for (CurveFunction f = generator; f.order() <= maxOrder; f = f.times(x())) {
        basis.add(f);
      }
    }
    basis.sort(Comparator.comparingInt(CurveFunction::order));
    return basis;
  }
}
