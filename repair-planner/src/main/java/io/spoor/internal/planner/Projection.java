package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.codec.kernel.Transform;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * What one helper sends: the low bits of a linear map of each of its bytes.
 *
 * @param helper the helper's position in the code
 * @param bits how many bits it sends for each byte
 */
public record Projection(int helper, int bits, BitMatrix matrix) {
  /** For each field and each a in it, the mask m with trace(a * x) = parity(m AND x). */
  private static final Map<Field, int[]> TRACE_MASKS = new ConcurrentHashMap<>();

  /** Checks that the matrix gives no more bits than stated. */
  public Projection {
    if (bits < 0 || bits > 8 || (bits < 8 && matrix.rows() >>> (8 * bits) != 0)) {
      throw new IllegalArgumentException(matrix + " is not a projection to " + bits + " bits");
    }
  }

  /** Returns the projection that sends each byte as it is. */
  public static Projection whole(int helper) {
    return new Projection(helper, 8, BitMatrix.IDENTITY);
  }

  /** Returns the fewest bits from which trace(a * symbol) follows for each of these factors a. */
  static Projection ofTraces(Field field, int helper, int... factors) {
    int[] masks = TRACE_MASKS.computeIfAbsent(field, Projection::traceMasks);
    int[] basis = Bytes.basis(factors);
    int bits = 8 / field.bits() * basis.length;
    long rows = 0;
    for (int i = 0; i < basis.length; i++) {
      rows |= (long) masks[basis[i]] << (8 * i);
    }
    return bits == 8
        ? whole(helper)
        : new Projection(
            helper, bits, BitMatrix.onSymbols(field, basis.length, new BitMatrix(rows)::apply));
  }

  private static int[] traceMasks(Field field) {
    return IntStream.range(0, field.order())
        .map(
            a ->
                (int)
                    BitMatrix.of(
                            x ->
                                x < field.order()
                                    ? field.trace(field.multiply(a, x), field.order(), 2)
                                    : 0)
                        .rows())
        .toArray();
  }

  /** Returns the helper's work: from a plain chunk to the packed bits. */
  public Transform transform() {
    return Transform.packed(new int[] {8}, new int[] {bits}, new BitMatrix[][] {{matrix}});
  }
}
