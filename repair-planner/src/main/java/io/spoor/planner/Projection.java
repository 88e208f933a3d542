package io.spoor.planner;

import io.spoor.codec.Field;
import io.spoor.codec.kernel.BitMatrix;
import io.spoor.codec.kernel.Transform;
import java.util.stream.IntStream;

/**
 * What one helper sends: the low bits of a linear map of each of its bytes.
 *
 * @param helper the helper's position in the code
 * @param bits how many bits it sends for each byte
 */
public record Projection(int helper, int bits, BitMatrix matrix) {
  /** For each a, the mask m with trace(a * x) = parity(m AND x). */
  private static final int[] TRACE_MASKS =
      IntStream.range(0, 256).map(Projection::traceMask).toArray();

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

  /** Returns the fewest bits from which trace(a * byte) follows for each of these factors a. */
  static Projection ofTraces(int helper, int... factors) {
    int[] basis = Bytes.basis(factors);
    long rows = 0;
    for (int i = 0; i < basis.length; i++) {
      rows |= (long) TRACE_MASKS[basis[i]] << (8 * i);
    }
    return basis.length == 8
        ? whole(helper)
        : new Projection(helper, basis.length, new BitMatrix(rows));
  }

  private static int traceMask(int a) {
    return (int) BitMatrix.of(x -> Field.GF256.trace(Field.GF256.multiply(a, x), 2)).rows();
  }

  /** Returns the helper's work: from a plain chunk to the packed bits. */
  public Transform transform() {
    return Transform.packed(new int[] {8}, new int[] {bits}, new BitMatrix[][] {{matrix}});
  }
}
