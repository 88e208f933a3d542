package io.spoor.cluster.bench;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import io.spoor.internal.codec.Matrix;
import java.nio.ByteBuffer;

/** Intel's ISA-L, loaded from a shared library, as the peer of the native kernel. */
final class Isal {
  private Isal() {}

  static boolean has(String library, String function) {
    try {
      return NativeLibrary.getInstance(library).getFunction(function) != null;
    } catch (UnsatisfiedLinkError e) {
      return false;
    }
  }

  /**
   * Returns a call that computes outputs = inputs * matrix on direct buffers.
   *
   * @param avx2 whether to force the AVX2 code, or let ISA-L choose its best
   */
  static Runnable multiply(
      String library, boolean avx2, Matrix matrix, ByteBuffer[] inputs, ByteBuffer[] outputs) {
    NativeLibrary isal = NativeLibrary.getInstance(library);
    byte[] rows = new byte[inputs.length * outputs.length];
    for (int i = 0; i < rows.length; i++) {
      rows[i] = (byte) matrix.get(i % inputs.length, i / inputs.length);
    }
    Memory tables = new Memory(32L * rows.length + 64).align(64);
    // From 2.31 on, the plain name makes tables for the best code, which may be GFNI.
    String init =
        avx2 && has(library, "ec_init_tables_base") ? "ec_init_tables_base" : "ec_init_tables";
    isal.getFunction(init).invokeVoid(new Object[] {inputs.length, outputs.length, rows, tables});
    var encode = isal.getFunction(avx2 ? "ec_encode_data_avx2" : "ec_encode_data");
    Object[] arguments = {
      inputs[0].remaining(),
      inputs.length,
      outputs.length,
      tables,
      pointers(inputs),
      pointers(outputs)
    };
    return () -> encode.invokeVoid(arguments);
  }

  private static Memory pointers(ByteBuffer[] buffers) {
    Memory pointers = new Memory((long) Native.POINTER_SIZE * buffers.length);
    for (int i = 0; i < buffers.length; i++) {
      pointers.setPointer(
          (long) Native.POINTER_SIZE * i, Native.getDirectBufferPointer(buffers[i]));
    }
    return pointers;
  }
}
