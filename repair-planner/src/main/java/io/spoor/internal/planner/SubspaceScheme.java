package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * The closed-form schemes for one lost block, or for a weighted sum of several.
 *
 * <p>Let F be a subfield of the bytes that holds the code's points, W a subspace of F, L the
 * polynomial whose roots are W, and P the polynomial whose roots are the lost points. For each u in
 * F, g(x) L(u P(x)) / P(x) is a check, where g puts the weights on the lost points. L is linear
 * with kernel W, so at a helper these values fill a space of only |F| / |W| elements. The degree is
 * l |W| - 1 for l lost blocks, which takes l |W| - l + k helpers. A byte is several symbols of F,
 * and each is repaired alike: that is the lift.
 */
public final class SubspaceScheme {
  private static final Field FIELD = Field.GF256;

  private SubspaceScheme() {}

  /** Returns the number of helpers needed when W has 2^dimension elements. */
  public static int helpers(RepairCase repair, int dimension) {
    return repair.lost().size() * ((1 << dimension) - 1) + repair.needed();
  }

  /** Returns the dimension over GF(2) that costs least. Zero is conventional repair. */
  public static int cheapestDimension(RepairCase repair) {
    int symbolBits = symbolBits(repair);
    return IntStream.rangeClosed(0, largestDimension(repair))
        .boxed()
        .min(Comparator.comparingInt(s -> helpers(repair, s) * (symbolBits - s)))
        .orElseThrow();
  }

  /** Returns the largest dimension over GF(2) that the helpers allow. */
  public static int largestDimension(RepairCase repair) {
    return IntStream.range(0, symbolBits(repair))
        .filter(s -> helpers(repair, s) <= repair.helpers().size())
        .max()
        .orElseThrow();
  }

  private static int symbolBits(RepairCase repair) {
    return Integer.numberOfTrailingZeros(Bytes.pointField(repair.reedSolomon()));
  }

  /** Returns the scheme whose W has this dimension over GF(2). */
  public static Scheme of(RepairCase repair, int dimension) {
    return build(
        repair,
        Arrays.copyOf(Bytes.basisOver(Bytes.pointField(repair.reedSolomon()), 2), dimension));
  }

  /** Returns the scheme whose W has this basis over GF(2). */
  static Scheme build(RepairCase all, int[] basis) {
    int dimension = basis.length;
    if (all.outputs() != 1) {
      throw new IllegalArgumentException("this scheme gives one block: lose one, or give weights");
    }
    if (helpers(all, dimension) > all.helpers().size()) {
      throw new IllegalArgumentException(
          "a subspace of %d elements needs %d helpers, and there are %d"
              .formatted(1 << dimension, helpers(all, dimension), all.helpers().size()));
    }
    RepairCase repair = all.withHelpers(all.helpers().subList(0, helpers(all, dimension)));
    ReedSolomonCode code = repair.reedSolomon();
    int order = Bytes.pointField(code);
    int[] symbols = Bytes.basisOver(order, 2);
    int[] lifts = Bytes.basisOver(256, order);
    int[] roots = repair.lost().stream().mapToInt(code::point).toArray();
    int[] scales = scales(repair, roots);
    Subspace space = new Subspace(FIELD, basis);
    return new Scheme(
        all,
        Matrix.of(
            FIELD,
            8,
            code.length(),
            (row, i) -> {
              int value =
                  space.quotient(symbols[row % symbols.length], product(roots, code.point(i)));
              return FIELD.multiply(FIELD.multiply(value, scales[i]), lifts[row / symbols.length]);
            }));
  }

  /**
   * Returns checkMultiplier(i) * g(point(i)), with g such that this is the weight where i is lost.
   */
  private static int[] scales(RepairCase repair, int[] roots) {
    int[] multipliers =
        IntStream.range(0, repair.code().length()).map(repair::checkMultiplier).toArray();
    int[] scales = new int[multipliers.length];
    for (int l = 0; l < roots.length; l++) {
      int root = roots[l];
      int[] others = Arrays.stream(roots).filter(x -> x != root).toArray();
      int weight = repair.weights().isEmpty() ? 1 : repair.weights().get(l);
      int factor =
          FIELD.divide(
              weight, FIELD.multiply(multipliers[repair.lost().get(l)], product(others, root)));
      for (int i = 0; i < scales.length; i++) {
        int term = FIELD.multiply(factor, product(others, repair.reedSolomon().point(i)));
        scales[i] ^= FIELD.multiply(multipliers[i], term);
      }
    }
    return scales;
  }

  private static int product(int[] roots, int x) {
    int product = 1;
    for (int root : roots) {
      product = FIELD.multiply(product, x ^ root);
    }
    return product;
  }
}
