package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.kernel.Transform.Slice;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The back ends in {@code src/main/c}. The C code trusts its arguments: {@link Program} checks. */
final class NativeKernel implements Kernel {
  /** The back ends from this id on look nibbles up in tables. */
  private static final int NIBBLES = 2;

  static final List<NativeKernel> ALL =
      List.of(
          new NativeKernel("gfni512", 0),
          new NativeKernel("gfni256", 1),
          new NativeKernel("avx2", 2),
          new NativeKernel("neon", 3));

  /** Heap arrays are pinned during a call, which holds off the collector, so calls stay short. */
  private static final int BYTES_PER_CALL = 4 << 20;

  /** With several passes, a tile of every slice should stay in the second cache between them. */
  private static final int TILE_BYTES = 512 << 10;

  private final String name;
  private final int id;

  private NativeKernel(String name, int id) {
    this.name = name;
    this.id = id;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public String toString() {
    return name;
  }

  boolean supported() {
    return supports(id);
  }

  @Override
  public Program compile(Transform transform) {
    List<Pass> passes = Pass.split(transform);
    ByteBuffer code = assemble(passes);
    int slices = IntStream.range(0, transform.buffers()).map(transform::slices).sum();
    int step = share(BYTES_PER_CALL, slices);
    // Tiles cut the streams short, which pays only if the passes read the same slices again.
    int reads = passes.stream().mapToInt(pass -> pass.inputs().size()).sum();
    int tile = reads > slices ? share(TILE_BYTES, slices) : step;
    return new Program(
        transform, (buffers, sliceLength) -> run(code, buffers, sliceLength, step, tile));
  }

  private static int share(int bytes, int slices) {
    return Math.max(256, Integer.highestOneBit(bytes / Math.max(1, slices)));
  }

  /** Lays the passes out as {@code run_code} in kernel.c reads them. */
  private ByteBuffer assemble(List<Pass> passes) {
    int size = 4;
    for (Pass pass : passes) {
      size += 12 + 4 * (pass.inputs().size() + pass.outputs().size());
      size += pass.matrices().size() * (id >= NIBBLES ? 32 : 8);
    }
    ByteBuffer code = ByteBuffer.allocateDirect(size).order(ByteOrder.nativeOrder());
    code.putInt(passes.size());
    for (Pass pass : passes) {
      code.putInt(pass.inputs().size()).putInt(pass.outputs().size()).putInt(pass.halved());
      for (Slice slice : Stream.concat(pass.inputs().stream(), pass.outputs().stream()).toList()) {
        code.putInt(slice.buffer() << 16 | slice.index());
      }
      pass.matrices().forEach(matrix -> putTable(code, matrix));
    }
    return code;
  }

  private void putTable(ByteBuffer code, BitMatrix matrix) {
    if (id >= NIBBLES) {
      // The images of the 16 low nibbles, then of the 16 high ones. Eight at a time, by linearity.
      for (int shift = 0; shift < 8; shift += 4) {
        long images =
            (matrix.apply(1 << shift) * 0x0100010001000100L)
                ^ (matrix.apply(2 << shift) * 0x0101000001010000L)
                ^ (matrix.apply(4 << shift) * 0x0101010100000000L);
        code.putLong(images).putLong(images ^ (matrix.apply(8 << shift) * 0x0101010101010101L));
      }
    } else {
      // GF2P8AFFINEQB takes the row of output bit 0 from the highest byte.
      code.putLong(Long.reverseBytes(matrix.rows()));
    }
  }

  @SuppressWarnings("ByteBufferBackingArray") // The offset goes along with the array.
  private void run(ByteBuffer code, ByteBuffer[] buffers, int sliceLength, int step, int tile) {
    Object[] memory = new Object[buffers.length];
    int[] offsets = new int[buffers.length];
    for (int i = 0; i < buffers.length; i++) {
      ByteBuffer buffer = buffers[i];
      if (buffer.isDirect()) {
        memory[i] = buffer;
        offsets[i] = -1;
      } else if (buffer.hasArray()) {
        memory[i] = buffer.array();
        offsets[i] = buffer.arrayOffset();
      } else {
        byte[] copyOfReadOnly = new byte[buffer.capacity()];
        buffer.get(0, copyOfReadOnly);
        memory[i] = copyOfReadOnly;
      }
    }
    for (long from = 0; from < sliceLength; from += step) {
      int to = (int) Math.min(sliceLength, from + step);
      if (!execute(id, code, memory, offsets, sliceLength, (int) from, to, tile)) {
        throw new IllegalStateException("the JVM gave the native kernel no access to a buffer");
      }
    }
  }

  private static native boolean supports(int id);

  /**
   * Runs bytes from..to of each slice. An offset of -1 marks a direct buffer, any other an array.
   */
  private static native boolean execute(
      int id,
      ByteBuffer code,
      Object[] memory,
      int[] offsets,
      int slice,
      int from,
      int to,
      int tile);
}
