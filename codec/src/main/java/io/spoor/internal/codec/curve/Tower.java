package io.spoor.internal.codec.curve;

import io.spoor.internal.codec.Field;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The tower of Garcia and Stichtenoth over GF(16): y^4 + y = x^4 / (x^3 + 1), and z likewise over
 * y. Its points are those with x outside GF(4), in order of x, y and z.
 *
 * <p>With h = x^3 + 1, y and z have poles where h = 0, which a factor h cancels. z also has poles
 * where x = 0, which adding y^2 / x cancels. So w = z + h y^2 / x has poles only where h = 0, and
 * no worse than z's, and 1 with the products h y^i w^j generates all functions. Cancelling their
 * leading terms against each other leaves generators whose pole orders differ.
 *
 * <p>All coefficients are 0 or 1. With i and j below 4, the monomials x^a y^i z^j have distinct
 * pole orders, so a function is kept as a number with one bit set for the order of each.
 */
public final class Tower implements Curve {
  private static final Field FIELD = Field.of(16);

  /** Room in those numbers for powers of x down to -3. */
  private static final int BIAS = 48;

  /** The pole order of x. That of y is a quarter of it, and that of z a sixteenth. */
  private final int degree;

  private final List<CurveFunction> coordinates = new ArrayList<>();
  private final List<CurveFunction> generators;

  public Tower(int level) {
    if (level < 1 || level > 3) {
      throw new IllegalArgumentException("the tower has levels 1 to 3, not " + level);
    }
    degree = 1 << (2 * (level - 1));
    List<Integer> points =
        IntStream.range(0, 1 << (4 * level))
            .filter(digits -> isPoint(digits, level))
            .boxed()
            .toList();
    for (int i = 0; i < level; i++) {
      int shift = 4 * (level - 1 - i);
      coordinates.add(
          new CurveFunction(
              FIELD,
              degree >> (2 * i),
              points.stream().map(digits -> digits >> shift & 15).toList()));
    }
    BigInteger[] reduced = new BigInteger[degree];
    Arrays.fill(reduced, BigInteger.ZERO);
    reduced[0] = monomial(0, 0, 0, 0);
    for (int n = 1; n < degree; n++) {
      insert(reduced, product(n % 4, n / 4));
    }
    generators = Arrays.stream(reduced).map(this::evaluate).toList();
  }

  /** The coordinates are the hexadecimal digits of a number. */
  private static boolean isPoint(int digits, int level) {
    int last = digits & 15;
    int trace = FIELD.power(last, 4) ^ last;
    if (level == 1) {
      return trace != 0;
    }
    int before = digits >> 4 & 15;
    return isPoint(digits >> 4, level - 1)
        && FIELD.multiply(trace, FIELD.power(before, 3) ^ 1) == FIELD.power(before, 4);
  }

  /** Returns h y^i w^j. A binomial coefficient is odd if the bits of l are among those of j. */
  private BigInteger product(int i, int j) {
    return IntStream.rangeClosed(0, j)
        .filter(l -> (l & j) == l)
        .mapToObj(l -> monomial(1 + l, -l, i + 2 * l, j - l))
        .reduce(BigInteger.ZERO, BigInteger::xor);
  }

  /** Returns h^power x^a y^i z^j, by y^4 = y + x^4 / h. */
  private BigInteger monomial(int power, int a, int i, int j) {
    if (i >= 4) {
      return monomial(power, a, i - 3, j).xor(monomial(power - 1, a + 4, i - 4, j));
    }
    if (power > 0) {
      return monomial(power - 1, a + 3, i, j).xor(monomial(power - 1, a, i, j));
    }
    return BigInteger.ONE.shiftLeft(BIAS + degree * (16 * a + 4 * i + j) / 16);
  }

  /** Keeps the function of lower order for each residue, and reduces the other by it. */
  private void insert(BigInteger[] reduced, BigInteger function) {
    BigInteger rest = function;
    while (rest.signum() != 0) {
      int residue = (rest.bitLength() - 1) % degree;
      BigInteger held = reduced[residue];
      if (held.signum() == 0 || held.bitLength() > rest.bitLength()) {
        reduced[residue] = rest;
        rest = held;
      } else {
        rest = rest.xor(held.shiftLeft(rest.bitLength() - held.bitLength()));
      }
    }
  }

  private CurveFunction evaluate(BigInteger function) {
    return IntStream.rangeClosed(1, function.bitLength())
        .map(down -> function.bitLength() - down)
        .filter(function::testBit)
        .mapToObj(bit -> monomialOfOrder(bit - BIAS))
        .reduce((sum, term) -> sum.plus(term, 1))
        .orElseThrow();
  }

  private CurveFunction monomialOfOrder(int order) {
    CurveFunction product = x().power(0);
    for (CurveFunction coordinate : coordinates) {
      product =
          product.times(
              coordinate.power(Math.floorDiv(order - product.order(), coordinate.order())));
    }
    return product;
  }

  @Override
  public CurveFunction x() {
    return coordinates.get(0);
  }

  @Override
  public List<CurveFunction> generators() {
    return generators;
  }
}
