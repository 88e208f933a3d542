package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import java.util.Arrays;

/**
 * A subspace W of a binary field, and L, the polynomial whose roots it is. L is linear over GF(2)
 * with kernel W, so its values fill a space that is as many bits smaller as W has dimensions.
 */
final class Subspace {
  private final Field field;
  private final int[] nonZero;

  Subspace(Field field, int... basis) {
    this.field = field;
    int[] space = new int[1 << basis.length];
    for (int i = 1; i < space.length; i++) {
      space[i] = space[i & (i - 1)] ^ basis[Integer.numberOfTrailingZeros(i)];
    }
    nonZero = Arrays.copyOfRange(space, 1, space.length);
  }

  /** Returns L(u y) / y, scaled to be u where y is 0. In y it has degree |W| - 1. */
  int quotient(int u, int y) {
    int product = u;
    for (int root : nonZero) {
      product = field.multiply(product, 1 ^ field.divide(field.multiply(u, y), root));
    }
    return product;
  }
}
