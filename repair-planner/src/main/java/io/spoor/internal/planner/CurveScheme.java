package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.curve.CurveCode;
import io.spoor.internal.codec.curve.CurveFunction;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The schemes of Jin, Luo and Xing for one lost block of a one-point code.
 *
 * <p>Take a function h that is zero at the lost point, and a {@link Subspace} of dimension s. Times
 * L(u h) / h, the code's functions gain 2^s - 1 times the pole order of h. A parity check of that
 * larger code which involves the lost point gives a check of this code for each u. A helper then
 * sends s bits less of each symbol, unless h is zero there too.
 */
public final class CurveScheme {
  private CurveScheme() {}

  /** Returns the cheapest scheme that the helpers allow, or throws if they allow none. */
  public static Scheme cheapest(RepairCase repair) {
    CurveCode code = code(repair);
    List<Scheme> schemes = new ArrayList<>();
    for (CurveFunction zero : vanishing(repair)) {
      // What fails at one dimension fails at the next.
      for (int dimension = 0; dimension < code.field().bits(); dimension++) {
        Optional<Scheme> scheme = of(repair, zero, dimension);
        if (scheme.isEmpty()) {
          break;
        }
        schemes.add(scheme.get());
      }
    }
    return schemes.stream()
        .min(Comparator.comparingInt(Scheme::bits))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "these %d helpers do not determine block %d of %s; any %d would"
                        .formatted(
                            repair.helpers().size(),
                            repair.lost().get(0),
                            code,
                            code.degree() + 1)));
  }

  /**
   * Returns the scheme of one dimension over GF(2), on as few helpers as its check needs, or
   * nothing if there is no such check. These are Theorems 3.3, 4.1 and 4.5.
   */
  static Optional<Scheme> of(RepairCase repair, CurveFunction zero, int dimension) {
    CurveCode code = code(repair);
    int order = code.degree() + ((1 << dimension) - 1) * zero.order();
    // Past this order the functions take any values at these points, so they have no check.
    if (order >= repair.helpers().size() + 2 * code.curve().genus()) {
      return Optional.empty();
    }
    // Elimination prefers the first columns, and a helper where h is zero would send everything.
    int[] positions =
        Stream.concat(
                repair.helpers().stream()
                    .sorted(Comparator.comparing(i -> zero.at(code.point(i)) == 0)),
                repair.lost().stream())
            .mapToInt(i -> i)
            .toArray();
    Matrix checks = code.values(code.curve().functions(order)).select(positions).nullSpace();
    if (checks.rows() == 0 || checks.get(checks.rows() - 1, positions.length - 1) == 0) {
      return Optional.empty();
    }
    int[] check = new int[code.length()];
    for (int i = 0; i < positions.length; i++) {
      check[positions[i]] = checks.get(checks.rows() - 1, i);
    }
    return Optional.of(build(repair, zero, dimension, check));
  }

  /** Returns the scheme that comes of one parity check of the larger code. */
  static Scheme build(RepairCase repair, CurveFunction zero, int dimension, int[] check) {
    CurveCode code = code(repair);
    Field field = code.field();
    Subspace space =
        new Subspace(field, IntStream.range(0, dimension).map(bit -> 1 << bit).toArray());
    return new Scheme(
        repair,
        Matrix.of(
            field,
            field.bits(),
            code.length(),
            (bit, i) ->
                field.multiply(check[i], space.quotient(1 << bit, zero.at(code.point(i))))));
  }

  static List<CurveFunction> vanishing(RepairCase repair) {
    return code(repair).curve().vanishingAt(code(repair).point(repair.lost().get(0)));
  }

  private static CurveCode code(RepairCase repair) {
    if (repair.code() instanceof CurveCode code && repair.lost().size() == 1) {
      return code;
    }
    throw new IllegalArgumentException("this scheme rebuilds one block of a code on a curve");
  }
}
