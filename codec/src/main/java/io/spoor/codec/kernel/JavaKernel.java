package io.spoor.codec.kernel;

import io.spoor.codec.kernel.Transform.Slice;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;

/** The portable back end. One look-up in an {@code int[256]} serves all four outputs of a pass. */
record JavaKernel() implements Kernel {
  /** Small enough that the sums, the inputs in hand and their tables stay in the first cache. */
  private static final int TILE = 2048;

  @Override
  public String name() {
    return "java";
  }

  @Override
  public Program compile(Transform transform) {
    List<Pass> passes = Pass.split(transform, 1, 0);
    int[][][] tables = passes.stream().map(JavaKernel::tables).toArray(int[][][]::new);
    return new Program(
        transform,
        (buffers, sliceLength) -> {
          Tile tile = new Tile(buffers, sliceLength);
          for (long from = 0; from < sliceLength; from += TILE) {
            int length = (int) Math.min(TILE, sliceLength - from);
            for (int i = 0; i < tables.length; i++) {
              tile.run(passes.get(i), tables[i], (int) from, length);
            }
          }
        });
  }

  private static int[][] tables(Pass pass) {
    int[][] tables = new int[pass.inputs().size()][256];
    for (int in = 0; in < tables.length; in++) {
      for (int out = 0; out < pass.outputs().size(); out++) {
        for (int x = 0; x < 256; x++) {
          tables[in][x] |= pass.matrix(in, out).apply(x) << (8 * out);
        }
      }
    }
    return tables;
  }

  /** The scratch space of one run. */
  private static final class Tile {
    private final ByteBuffer[] buffers;
    private final int sliceLength;
    private final int[] sums;
    private final byte[] first;
    private final byte[] second;

    Tile(ByteBuffer[] buffers, int sliceLength) {
      this.buffers = buffers;
      this.sliceLength = sliceLength;
      sums = new int[Math.min(TILE, sliceLength)];
      first = new byte[sums.length];
      second = new byte[sums.length];
    }

    void run(Pass pass, int[][] tables, int from, int length) {
      Arrays.fill(sums, 0);
      int in = 0;
      for (; in + 1 < tables.length; in += 2) {
        read(pass.inputs().get(in), from, first, length);
        read(pass.inputs().get(in + 1), from, second, length);
        addTwo(sums, first, tables[in], second, tables[in + 1], length);
      }
      if (in < tables.length) {
        read(pass.inputs().get(in), from, first, length);
        addOne(sums, first, tables[in], length);
      }
      for (int out = 0; out < pass.outputs().size(); out++) {
        Slice slice = pass.outputs().get(out);
        extract(sums, 8 * out, first, length);
        buffers[slice.buffer()].put(slice.index() * sliceLength + from, first, 0, length);
      }
    }

    private void read(Slice slice, int from, byte[] into, int length) {
      buffers[slice.buffer()].get(slice.index() * sliceLength + from, into, 0, length);
    }

    private static void addTwo(int[] sums, byte[] a, int[] ofA, byte[] b, int[] ofB, int length) {
      // Masking by the table's own length lets the JIT drop the bounds checks.
      int maskA = ofA.length - 1;
      int maskB = ofB.length - 1;
      for (int i = 0; i < length; i++) {
        sums[i] ^= ofA[a[i] & maskA] ^ ofB[b[i] & maskB];
      }
    }

    private static void addOne(int[] sums, byte[] a, int[] ofA, int length) {
      int mask = ofA.length - 1;
      for (int i = 0; i < length; i++) {
        sums[i] ^= ofA[a[i] & mask];
      }
    }

    private static void extract(int[] sums, int shift, byte[] into, int length) {
      for (int i = 0; i < length; i++) {
        into[i] = (byte) (sums[i] >>> shift);
      }
    }
  }
}
