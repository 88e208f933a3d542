package io.spoor.internal.codec;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A Reed-Solomon code with a balanced sparsest generator: each message symbol reaches n - k + 1
 * positions, the fewest possible, and the positions' numbers of inputs differ by at most one.
 *
 * <p>Row r is the word of a polynomial with k - 1 chosen roots. Which roots is a stored format.
 *
 * @param code its systematic generator has the same words
 * @param generator k by n: word = message * generator
 */
public record BalancedCode(ReedSolomonCode code, Matrix generator) {

  /**
   * Returns the balanced form of a code. If the code is cyclic and n divides k (n - k + 1), that is
   * the generator of Halbawi, Liu and Hassibi. Otherwise the rows are evenly spaced cyclic windows,
   * with the first exchange of two positions that gives full rank.
   */
  public static BalancedCode of(ReedSolomonCode code) {
    int n = code.length();
    if (isCyclic(code) && (long) code.dimension() * (n - code.dimension() + 1) % n == 0) {
      return new BalancedCode(code, cyclic(code));
    }
    for (int a = 0; a < n; a++) {
      // The very first exchange, of 0 with itself, changes nothing.
      for (int b = a == 0 ? 0 : a + 1; b < n; b++) {
        Matrix windows = windows(code, a, b);
        if (windows.rank() == code.dimension()) {
          return new BalancedCode(code, windows);
        }
      }
    }
    throw new IllegalArgumentException("no balanced generator is known for " + code);
  }

  /** Tells whether the code is plain, on all the powers of one element in order. */
  private static boolean isCyclic(ReedSolomonCode code) {
    return code.field().power(code.point(1), code.length()) == 1
        && IntStream.range(0, code.length())
            .allMatch(
                i ->
                    code.multiplier(i) == 1
                        && code.point(i) == code.field().power(code.point(1), i));
  }

  /**
   * With p(x) the product of x - a^i for i below k - 1, row j is p(a^(j - d) x), where d = n - k +
   * 1. The rows j are taken in runs of k / g with gaps of (n - k) / g, where g = gcd(n, k).
   */
  private static Matrix cyclic(ReedSolomonCode code) {
    Field field = code.field();
    int n = code.length();
    int k = code.dimension();
    int g = BigInteger.valueOf(n).gcd(BigInteger.valueOf(k)).intValue();
    int[] shifts = IntStream.range(0, n).filter(j -> j % (n / g) < k / g).toArray();
    int[] p = new int[n];
    Arrays.setAll(
        p,
        at ->
            IntStream.range(0, k - 1)
                .map(i -> code.point(at) ^ code.point(i))
                .reduce(1, field::multiply));
    return Matrix.of(field, k, n, (row, i) -> p[(i + shifts[row] + k - 1) % n]);
  }

  /** Row r is non-zero on the n - k + 1 slots from r n / k on. Slots a and b trade positions. */
  private static Matrix windows(ReedSolomonCode code, int a, int b) {
    Field field = code.field();
    int n = code.length();
    int k = code.dimension();
    return Matrix.of(
        field,
        k,
        n,
        (row, i) -> {
          int value = code.multiplier(i);
          for (int step = n - k + 1; step < n; step++) {
            int slot = (row * n / k + step) % n;
            int root = slot == a ? b : slot == b ? a : slot;
            value = field.multiply(value, code.point(i) ^ code.point(root));
          }
          return value;
        });
  }

  /** Returns the message symbols on which one position depends. */
  public int[] inputsOf(int position) {
    return IntStream.range(0, generator.rows())
        .filter(row -> generator.get(row, position) != 0)
        .toArray();
  }

  /** Returns the n - k + 1 positions that depend on one message symbol. */
  public int[] positionsOf(int symbol) {
    return IntStream.range(0, generator.columns())
        .filter(i -> generator.get(symbol, i) != 0)
        .toArray();
  }

  /** Returns the matrix D with message = (symbols at k distinct positions) * D. */
  public Matrix decoding(int... positions) {
    return generator.select(positions).inverse();
  }
}
