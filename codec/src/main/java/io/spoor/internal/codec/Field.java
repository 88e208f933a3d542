package io.spoor.internal.codec;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A binary field of at most 256 elements. Adding and subtracting are both XOR.
 *
 * <p>An element is an {@code int} whose bits are the coefficients of a polynomial in x. The field
 * is built on the rule x^m = r(x), with the smallest r for which x generates every non-zero
 * element. For 256 elements that is Hadoop's field, modulo 0x11D.
 */
public final class Field {

  private static final Map<Integer, Field> KNOWN = new ConcurrentHashMap<>();

  /** The field of bytes. */
  public static final Field GF256 = of(256);

  private final int order;

  private final int[] exp;
  private final int[] log;

  private Field(int order) {
    this.order = order;

    this.exp = new int[2 * (order - 1)];
    this.log = new int[order];
    int rule = 1;
    while (!fillPowers(rule)) {
      rule++;
    }
  }

  /** Returns the field with this many elements, a power of two from 2 to 256. */
  public static Field of(int order) {
    if (order < 2 || 256 % order != 0) {
      throw new IllegalArgumentException(
          "no field of " + order + " elements: give a power of two from 2 to 256");
    }
    return KNOWN.computeIfAbsent(order, Field::new);
  }

  /** Tabulates the powers of x, and tells whether they are all the non-zero elements. */
  private boolean fillPowers(int rule) {

    int power = 1;
    for (int i = 0; i < order - 1; i++) {
      if (i > 0 && power <= 1) {
        return false;
      }
      exp[i] = power;
      exp[i + order - 1] = power;
      log[power] = i;
      power = 2 * power < order ? 2 * power : (2 * power - order) ^ rule;
    }
    return power == 1;
  }

  public int order() {
    return order;
  }

  public int bits() {
    return Integer.numberOfTrailingZeros(order);
  }

  /** Returns a * b. Like all arithmetic here, it does not check that its operands are elements. */
  public int multiply(int a, int b) {
    return a == 0 || b == 0 ? 0 : exp[log[a] + log[b]];
  }

  /** Returns a / b, or throws {@link ArithmeticException} if b is zero. */
  public int divide(int a, int b) {
    if (b == 0) {
      throw new ArithmeticException("division by zero in " + this);
    }
    return a == 0 ? 0 : exp[log[a] + order - 1 - log[b]];
  }

  /** Returns a to a power, which may be negative if a is not zero. */
  public int power(int a, int exponent) {
    if (a == 0) {
      return exponent > 0 ? 0 : divide(1, exponent == 0 ? 1 : 0);
    }
    return exp[log[a] * Math.floorMod(exponent, order - 1) % (order - 1)];
  }

  /** Returns the element whose powers are the subfield of this size, less zero. */
  public int generator(int subfieldOrder) {
    long size = subfieldOrder;
    while (size > 1 && size < order) {
      size *= subfieldOrder;
    }
    if (size != order) {
      throw new IllegalArgumentException(this + " has no subfield of size " + subfieldOrder);
    }
    return exp[(order - 1) / (subfieldOrder - 1) % (order - 1)];
  }

  /**
   * Returns the trace of an element of one subfield down to one of size q: a + a^q + a^(q^2) ...
   */
  public int trace(int a, int from, int q) {
    int sum = 0;
    for (int exponent = 1; exponent < from; exponent *= q) {
      sum ^= power(a, exponent);
    }
    return sum;
  }

  /** Returns the value at x of the polynomial with these coefficients, the constant first. */
  public int evaluate(int[] coefficients, int x) {
    int value = 0;
    for (int i = coefficients.length - 1; i >= 0; i--) {
      value = multiply(value, x) ^ coefficients[i];
    }
    return value;
  }

  @Override
  public String toString() {
    return "GF(" + order + ")";
  }
}
