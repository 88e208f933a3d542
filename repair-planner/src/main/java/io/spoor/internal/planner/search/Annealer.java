package io.spoor.internal.planner.search;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.planner.Bytes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Simulated annealing over spaces of checks.
 *
 * <p>A step drops one random direction of the space and looks for a replacement with the same
 * values at the lost points. The replacement is free at a helper if its value there lies in the
 * span of the other checks' values, which is a linear system over GF(2). Helpers join that system
 * greedily, the least demanding first, for as long as it has a solution.
 *
 * <p>The search can be held to a subfield of symbols, and lifted to bytes afterwards, or to spaces
 * closed under a subfield of scalars. Both make it far smaller.
 */
final class Annealer {
  private static final Field FIELD = Field.GF256;
  private static final long LANES = 0x0101010101010101L;

  private final Random random;
  private final int lost;
  private final int width;
  private final int symbols;
  private final int scalars;

  /** Multiplication tables: by each scalar, and by each of a GF(2)-basis of the scalars. */
  private final int[][] byScalar;

  private final int[][] byBasis;

  /** Checks with the value 1 at one of the first points, and 0 at the rest of them. */
  private final Matrix units;

  /** A basis of the checks that vanish at the lost points. Its weights are the unknowns. */
  private final int[][] vanishing;

  private final long[][] equations;
  private final BitSystem system = new BitSystem();

  /**
   * For each point, up to eight masks, a byte each, that vanish on the checks kept in this step.
   */
  private final long[] masks;

  private final int[] order;
  private int[][] space = {};

  Annealer(Shape shape, int symbols, int scalars, Random random) {
    this.random = random;
    this.symbols = symbols;
    this.scalars = scalars;
    lost = shape.lost();
    width = shape.points().size();
    byScalar = tables(Bytes.elements(scalars));
    byBasis = tables(Bytes.basisOver(scalars, 2));
    units = shape.interpolation().times(shape.powers());
    int[][] all = multiples(lost, shape.redundancy(), Bytes.basisOver(symbols, 2));
    int[][] usable = Arrays.copyOf(all, Math.min(all.length, BitSystem.MAX_UNKNOWNS));
    vanishing = usable;
    equations = new long[width][];
    Arrays.setAll(
        equations, j -> BitSystem.equations(Arrays.stream(usable).mapToInt(z -> z[j]).toArray()));
    masks = new long[width];
    order = new int[width - lost];
  }

  private static int[][] tables(int[] factors) {
    return Arrays.stream(factors)
        .mapToObj(a -> IntStream.range(0, 256).map(x -> FIELD.multiply(a, x)).toArray())
        .toArray(int[][]::new);
  }

  private int[][] multiples(int from, int to, int[] factors) {
    List<int[]> rows = new ArrayList<>();
    for (int row = from; row < to; row++) {
      for (int factor : factors) {
        rows.add(Arrays.stream(units.row(row)).map(x -> FIELD.multiply(factor, x)).toArray());
      }
    }
    return rows.toArray(int[][]::new);
  }

  /** Anneals from a random space, and returns the values of the cheapest checks that it met. */
  Matrix restart(int steps, double temperature) {
    space = multiples(0, lost, Bytes.basisOver(symbols, scalars));
    for (int[] check : space) {
      addVanishing(check, random.nextLong());
    }
    return anneal(steps, temperature);
  }

  /** Anneals from given checks. Only for the search over all bytes and all spaces. */
  Matrix polish(Matrix values, int steps, double temperature) {
    space = IntStream.range(0, values.rows()).mapToObj(values::row).toArray(int[][]::new);
    return anneal(steps, temperature);
  }

  private Matrix anneal(int steps, double temperature) {
    int cost = keepAllBut(-1);
    int least = cost;
    int[][] best = copy();
    for (int step = 0; step < steps; step++) {
      int dropped = random.nextInt(space.length);
      mix(dropped);
      int next = keepAllBut(dropped) + byBasis.length * constrain(space[dropped]);
      double rise = (next - cost) / (temperature * byBasis.length);
      if (rise <= 0 || random.nextDouble() < StrictMath.exp(-rise)) {
        addVanishing(space[dropped], system.solve(random.nextLong()));
        cost = next;
        if (cost < least) {
          least = cost;
          best = copy();
        }
      }
    }
    return expand(best);
  }

  private int[][] copy() {
    return Arrays.stream(space).map(int[]::clone).toArray(int[][]::new);
  }

  /** Changes the basis, so that the other checks span a random hyperplane of the same space. */
  private void mix(int dropped) {
    for (int i = 0; i < space.length; i++) {
      int[] times = byScalar[random.nextInt(byScalar.length)];
      for (int j = 0; j < width && i != dropped; j++) {
        space[i][j] ^= times[space[dropped][j]];
      }
    }
  }

  /** Fills the masks, and returns the bits that the kept checks cost. */
  private int keepAllBut(int dropped) {
    Arrays.fill(masks, BitMatrix.IDENTITY.rows());
    for (int i = 0; i < space.length; i++) {
      for (int t = 0; t < byBasis.length && i != dropped; t++) {
        for (int j = lost; j < width; j++) {
          masks[j] = vanishOn(masks[j], byBasis[t][space[i][j]]);
        }
      }
    }
    int bits = 0;
    for (int j = lost; j < width; j++) {
      bits += 8 - count(masks[j]);
    }
    return bits;
  }

  /**
   * One step of Gaussian elimination over GF(2). Each byte of the long is a mask of bits, and the
   * masks span the parities that are zero on all values so far. Every mask whose parity is one on
   * this value has the first such mask added to it. That cancels the first, and mends the others.
   */
  private static long vanishOn(long masks, int value) {
    long odd = masks & (value * LANES);
    odd ^= odd >>> 4;
    odd ^= odd >>> 2;
    odd = (odd ^ odd >>> 1) & LANES;
    return masks ^ (odd * (masks >>> Long.numberOfTrailingZeros(odd) & 0xFF));
  }

  private static int count(long masks) {
    long any = masks | masks >>> 4;
    any |= any >>> 2;
    return Long.bitCount((any | any >>> 1) & LANES);
  }

  /** Builds the system for a replacement, and returns at how many helpers it is not free. */
  private int constrain(int[] check) {
    for (int j = lost; j < width; j++) {
      int noisy = 256 * count(masks[j]) / byBasis.length + random.nextInt(640);
      order[j - lost] = noisy << 8 | j;
    }
    Arrays.sort(order);
    system.truncate(0);
    int dear = 0;
    for (int entry : order) {
      int j = entry & 0xFF;
      int before = system.size();
      for (long rest = masks[j]; rest != 0; rest >>>= 8) {
        int mask = (int) rest & 0xFF;
        if (mask != 0 && !system.add(equations[j][mask], Integer.bitCount(mask & check[j]) & 1)) {
          system.truncate(before);
          dear++;
          break;
        }
      }
    }
    return dear;
  }

  private void addVanishing(int[] check, long weights) {
    for (int i = 0; i < vanishing.length; i++) {
      for (int j = lost; j < width && (weights >>> i & 1) != 0; j++) {
        check[j] ^= vanishing[i][j];
      }
    }
  }

  /** Multiplies by the scalars and lifts to bytes, which gives eight checks for each lost block. */
  private Matrix expand(int[][] checks) {
    int[] lifts = Bytes.basisOver(256, symbols);
    return Matrix.of(
        FIELD,
        8 * lost,
        width,
        (row, j) -> {
          int factor = row / checks.length;
          int value = byBasis[factor % byBasis.length][checks[row % checks.length][j]];
          return FIELD.multiply(value, lifts[factor / byBasis.length]);
        });
  }
}
