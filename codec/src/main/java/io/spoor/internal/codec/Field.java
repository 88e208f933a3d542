package io.spoor.internal.codec;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * A finite field of at most 2^16 elements.
 *
 * <p>An element is an {@code int} whose digits in base p are the coefficients of a polynomial in x.
 * The field is built on the rule x^m = r(x), with the smallest r for which x generates every
 * non-zero element. For 256 elements that is Hadoop's field, modulo 0x11D.
 */
public final class Field {
  private static final int MAX_ORDER = 1 << 16;
  private static final Map<Integer, Field> KNOWN = new ConcurrentHashMap<>();

  /** The field of bytes. */
  public static final Field GF256 = of(256);

  private final int order;
  private final int characteristic;
  private final int[] exp;
  private final int[] log;

  private Field(int order, int characteristic) {
    this.order = order;
    this.characteristic = characteristic;
    this.exp = new int[2 * (order - 1)];
    this.log = new int[order];
    int rule = 1;
    while (!fillPowers(rule)) {
      rule++;
    }
  }

  /** Returns the field with this many elements, a prime power from 2 to 65,536. */
  public static Field of(int order) {
    int prime = 2;
    while (prime < Math.min(order, MAX_ORDER) && order % prime != 0) {
      prime++;
    }
    long power = prime;
    while (power < order) {
      power *= prime;
    }
    if (power != order || order > MAX_ORDER) {
      throw new IllegalArgumentException(
          "no field of " + order + " elements: give a prime power from 2 to " + MAX_ORDER);
    }
    int characteristic = prime;
    return KNOWN.computeIfAbsent(order, size -> new Field(size, characteristic));
  }

  /** Tabulates the powers of x, and tells whether they are all the non-zero elements. */
  private boolean fillPowers(int rule) {
    int top = order / characteristic;
    int power = 1;
    for (int i = 0; i < order - 1; i++) {
      if (i > 0 && power <= 1) {
        return false;
      }
      exp[i] = power;
      exp[i + order - 1] = power;
      log[power] = i;
      power = addMultiple(power % top * characteristic, rule, power / top);
    }
    return power == 1;
  }

  /** Returns a + times * b, digit by digit. */
  private int addMultiple(int a, int b, int times) {
    if (characteristic == 2) {
      return times == 0 ? a : a ^ b;
    }
    int sum = 0;
    for (int unit = 1; unit < order; unit *= characteristic) {
      sum += (int) ((a / unit + (long) times * (b / unit)) % characteristic) * unit;
    }
    return sum;
  }

  /** Returns the number of elements. */
  public int order() {
    return order;
  }

  /** Returns a + b. Like all arithmetic here, it does not check that its operands are elements. */
  public int add(int a, int b) {
    return addMultiple(a, b, 1);
  }

  /** Returns a - b. */
  public int subtract(int a, int b) {
    return addMultiple(a, b, characteristic - 1);
  }

  /** Returns a * b. */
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
    return exp[Math.floorMod((long) log[a] * exponent, order - 1)];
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

  /** Returns the trace of a down to a subfield of size q: a + a^q + a^(q^2) + ... */
  public int trace(int a, int subfieldOrder) {
    if (generator(subfieldOrder) == generator(order)) {
      return a;
    }
    int sum = 0;
    for (long exponent = 1; exponent < order; exponent *= subfieldOrder) {
      sum = add(sum, power(a, (int) exponent));
    }
    return sum;
  }

  /** Returns the value at x of the polynomial with these coefficients, the constant first. */
  public int evaluate(int[] coefficients, int x) {
    int value = 0;
    for (int i = coefficients.length - 1; i >= 0; i--) {
      value = add(multiply(value, x), coefficients[i]);
    }
    return value;
  }

  @Override
  public String toString() {
    return "GF(" + order + ")";
  }
}
