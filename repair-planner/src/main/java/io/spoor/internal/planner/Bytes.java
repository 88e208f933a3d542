package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.Arrays;
import java.util.stream.IntStream;

/** GF(256) as a vector space over its subfields. */
public final class Bytes {
  private Bytes() {}

  /** Returns a basis over GF(2) of the span of some bytes. */
  public static int[] basis(int... values) {
    int[] basis = new int[8];
    int size = 0;
    for (int value : values) {
      int rest = value;
      for (int i = 0; i < size; i++) {
        rest = Math.min(rest, rest ^ basis[i]);
      }
      if (rest != 0) {
        basis[size++] = rest;
      }
    }
    return Arrays.copyOf(basis, size);
  }

  /** Returns a basis of the subfield with {@code order} elements over the one with {@code base}. */
  public static int[] basisOver(int order, int base) {
    int generator = Field.GF256.generator(order);
    if (base > order || !contains(order, Field.GF256.generator(base))) {
      throw new IllegalArgumentException("GF(" + order + ") has no subfield of size " + base);
    }
    int degree = Integer.numberOfTrailingZeros(order) / Integer.numberOfTrailingZeros(base);
    return IntStream.range(0, degree).map(i -> Field.GF256.power(generator, i)).toArray();
  }

  /** Returns every product of one of the first values with one of the second. */
  static int[] products(int[] first, int[] second) {
    return Arrays.stream(first)
        .flatMap(a -> Arrays.stream(second).map(b -> Field.GF256.multiply(a, b)))
        .toArray();
  }

  /** Returns the elements of a subfield, in ascending order. */
  public static int[] elements(int order) {
    return IntStream.range(0, 256).filter(a -> contains(order, a)).toArray();
  }

  public static boolean contains(int order, int value) {
    return Field.GF256.power(value, order) == value;
  }

  /** Returns the size of the smallest subfield, past GF(2), that holds every point of a code. */
  static int pointField(ReedSolomonCode code) {
    return IntStream.of(4, 16, 256)
        .filter(q -> IntStream.range(0, code.length()).allMatch(i -> contains(q, code.point(i))))
        .findFirst()
        .orElseThrow();
  }
}
