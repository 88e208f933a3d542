package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.kernel.Transform.Slice;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The portable back end. It turns a tile of each input into eight planes, one for each bit. A plane
 * of an output is then just the XOR of some input planes. Every loop is a plain one over arrays of
 * longs, which the JIT compiles to vector instructions; table look-ups it cannot.
 */
record JavaKernel() implements Kernel {
  /** The planes of all inputs should stay in the second cache. */
  private static final int TILE_BYTES = 320 << 10;

  private static final int MAX_LONGS = 512;
  private static final int MIN_LONGS = 16;

  /** How many planes one loop adds. Much more, and the JIT no longer vectorises it. */
  private static final int GROUP = 4;

  @Override
  public String name() {
    return "java";
  }

  @Override
  public Program compile(Transform transform) {
    List<Slice> outputs = transform.outputSlices();
    Map<Slice, Integer> numbers = new LinkedHashMap<>();
    int[][] sums = new int[8 * outputs.size()][];
    for (int plane = 0; plane < sums.length; plane++) {
      IntStream.Builder sum = IntStream.builder();
      for (Map.Entry<Slice, BitMatrix> term : transform.terms(plane / 8).entrySet()) {
        int input = numbers.computeIfAbsent(term.getKey(), slice -> numbers.size());
        for (long row = term.getValue().rows() >>> (8 * (plane % 8)) & 0xFF;
            row != 0;
            row &= row - 1) {
          sum.add(8 * input + Long.numberOfTrailingZeros(row));
        }
      }
      sums[plane] = sum.build().toArray();
    }
    List<Slice> inputs = List.copyOf(numbers.keySet());
    int longs =
        Math.max(MIN_LONGS, Math.min(MAX_LONGS, TILE_BYTES / 64 / Math.max(1, inputs.size())));
    // One tile is kept for the next run. A thread that finds it taken makes its own.
    AtomicReference<@Nullable Tile> spare = new AtomicReference<>();
    return new Program(
        transform,
        (buffers, sliceLength) -> {
          int needed = (int) Math.min(longs, (sliceLength + 63L) / 64);
          Tile tile = spare.getAndSet(null);
          if (tile == null || tile.zeros.length < needed) {
            tile = new Tile(inputs.size(), needed);
          }
          for (long from = 0; from < sliceLength; from += 64L * needed) {
            tile.run(
                inputs,
                outputs,
                sums,
                buffers,
                new Range(
                    sliceLength, (int) from, (int) Math.min(64L * needed, sliceLength - from)));
          }
          spare.set(tile);
        });
  }

  /** The same bytes of every slice. */
  private record Range(int sliceLength, int from, int length) {
    int start(Slice slice) {
      return slice.index() * sliceLength + from;
    }
  }

  /** Scratch space. What lies past the end of a range is junk, which reaches no byte within it. */
  private static final class Tile {
    private final long[][] planes;
    private final long[][] result;
    private final long[] zeros;
    private final byte[] bytes;
    private final LongBuffer words;

    Tile(int inputs, int longs) {
      planes = new long[8 * inputs][longs];
      result = new long[8][longs];
      zeros = new long[longs];
      bytes = new byte[64 * longs];
      words = ByteBuffer.wrap(bytes).order(ByteOrder.nativeOrder()).asLongBuffer();
    }

    void run(
        List<Slice> inputs, List<Slice> outputs, int[][] sums, ByteBuffer[] buffers, Range range) {
      int longs = (range.length + 63) / 64;
      for (int i = 0; i < inputs.size(); i++) {
        buffers[inputs.get(i).buffer()].get(range.start(inputs.get(i)), bytes, 0, range.length);
        for (int row = 0; row < 8; row++) {
          words.get(row * longs, planes[8 * i + row], 0, longs);
        }
        transpose(planes, 8 * i, longs);
      }
      for (int o = 0; o < outputs.size(); o++) {
        for (int bit = 0; bit < 8; bit++) {
          sum(sums[8 * o + bit], result[bit], longs);
        }
        transpose(result, 0, longs);
        for (int row = 0; row < 8; row++) {
          words.put(row * longs, result[row], 0, longs);
        }
        buffers[outputs.get(o).buffer()].put(range.start(outputs.get(o)), bytes, 0, range.length);
      }
    }

    private void sum(int[] terms, long[] sum, int longs) {
      System.arraycopy(plane(terms, 0), 0, sum, 0, longs);
      for (int i = 1; i < terms.length; i += GROUP) {
        add(
            sum,
            plane(terms, i),
            plane(terms, i + 1),
            plane(terms, i + 2),
            plane(terms, i + 3),
            longs);
      }
    }

    private long[] plane(int[] terms, int index) {
      return index < terms.length ? planes[terms[index]] : zeros;
    }

    private static void add(long[] sum, long[] a, long[] b, long[] c, long[] d, int longs) {
      for (int i = 0; i < longs; i++) {
        sum[i] ^= a[i] ^ b[i] ^ c[i] ^ d[i];
      }
    }

    /** Swaps bit b of each byte of row r with bit r of the same byte of row b, in three rounds. */
    private static void transpose(long[][] rows, int first, int longs) {
      for (int distance = 1; distance < 8; distance *= 2) {
        long mask = 0x0101010101010101L * (0xFF / ((1 << distance) + 1));
        for (int row = 0; row < 8; row++) {
          if ((row & distance) == 0) {
            swap(rows[first + row], rows[first + row + distance], distance, mask, longs);
          }
        }
      }
    }

    private static void swap(long[] a, long[] b, int shift, long mask, int longs) {
      for (int i = 0; i < longs; i++) {
        long x = a[i];
        long y = b[i];
        long differ = ((x >>> shift) ^ y) & mask;
        a[i] = x ^ (differ << shift);
        b[i] = y ^ differ;
      }
    }
  }
}
