package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.Field;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * A map from bytes to bytes that is linear over GF(2).
 *
 * @param rows byte i selects the input bits whose XOR is output bit i
 */
public record BitMatrix(long rows) {
  /** Maps every byte to 0. */
  public static final BitMatrix ZERO = new BitMatrix(0);

  /** Maps every byte to itself. */
  public static final BitMatrix IDENTITY = new BitMatrix(0x8040201008040201L);

  private static final List<BitMatrix> MULTIPLYING =
      IntStream.range(0, 256).mapToObj(a -> of(x -> Field.GF256.multiply(a, x))).toList();

  /** Returns the matrix that agrees with a function on the eight bytes with one bit set. */
  public static BitMatrix of(IntUnaryOperator linear) {
    long rows = 0;
    for (int in = 0; in < 8; in++) {
      int image = linear.applyAsInt(1 << in);
      for (int out = 0; out < 8; out++) {
        rows |= (long) (image >> out & 1) << (8 * out + in);
      }
    }
    return new BitMatrix(rows);
  }

  /** Returns the matrix that multiplies by an element of GF(256). */
  public static BitMatrix multiplying(int factor) {
    return MULTIPLYING.get(factor);
  }

  /**
   * Returns the matrix that multiplies by an element of any field. A byte holds as many symbols as
   * fit, from its low bits up; bits left over map to 0.
   */
  public static BitMatrix multiplying(Field field, int factor) {
    return field.equals(Field.GF256)
        ? multiplying(factor)
        : onSymbols(field, field.bits(), x -> field.multiply(factor, x));
  }

  /**
   * Returns the matrix that maps each symbol of a byte to this many bits, and lays them end to end.
   */
  public static BitMatrix onSymbols(Field field, int bits, IntUnaryOperator linear) {
    int width = field.bits();
    return of(
        unit -> {
          int bit = Integer.numberOfTrailingZeros(unit);
          return bit / width < 8 / width
              ? linear.applyAsInt(1 << (bit % width)) << (bit / width * bits)
              : 0;
        });
  }

  /** Returns the image of the low eight bits of x. */
  public int apply(int x) {
    // Fold each row's selected bits into its lowest bit, then gather those eight bits.
    long parity = rows & ((x & 0xFF) * 0x0101010101010101L);
    parity ^= parity >>> 4;
    parity ^= parity >>> 2;
    parity ^= parity >>> 1;
    return (int) (((parity & 0x0101010101010101L) * 0x0102040810204080L) >>> 56);
  }

  /** Returns the map that applies this one and then the next. */
  public BitMatrix then(BitMatrix next) {
    return of(x -> next.apply(apply(x)));
  }

  /** Returns the map that XORs the results of both. */
  public BitMatrix plus(BitMatrix other) {
    return new BitMatrix(rows ^ other.rows);
  }

  public boolean isZero() {
    return rows == 0;
  }
}
