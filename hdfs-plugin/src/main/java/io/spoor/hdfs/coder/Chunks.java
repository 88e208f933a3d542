package io.spoor.hdfs.coder;

import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.HadoopIllegalArgumentException;

/** Runs a program under the rules of Hadoop's coders. */
final class Chunks {
  private Chunks() {}

  static Program compile(Matrix matrix) {
    return Kernel.best().compile(Transform.of(matrix));
  }

  static void requireCount(Object[] given, int expected, String what) {
    if (given.length != expected) {
      throw new HadoopIllegalArgumentException(
          "expected " + expected + " " + what + ", not " + given.length);
    }
  }

  /** Returns the first k positions that have an input. */
  static int[] firstPresent(ByteBuffer[] inputs, int count) {
    int[] present =
        IntStream.range(0, inputs.length).filter(i -> inputs[i] != null).limit(count).toArray();
    if (present.length < count) {
      throw new HadoopIllegalArgumentException(
          "not recoverable: decoding needs " + count + " inputs, and has " + present.length);
    }
    return present;
  }

  /**
   * Fills the outputs from the chosen inputs. All buffers must have the same number of bytes left.
   * Every input that is present is consumed; the outputs' positions stay.
   */
  static void run(Program program, ByteBuffer[] inputs, int[] chosen, ByteBuffer[] outputs) {
    ByteBuffer[] read = Arrays.stream(chosen).mapToObj(i -> inputs[i]).toArray(ByteBuffer[]::new);
    int length = read.length == 0 || read[0] == null ? 0 : read[0].remaining();
    for (ByteBuffer[] buffers : List.of(inputs, outputs)) {
      for (ByteBuffer buffer : buffers) {
        if (buffer != null && buffer.remaining() != length) {
          throw new HadoopIllegalArgumentException(
              "every buffer must be present and hold "
                  + length
                  + " bytes; one holds "
                  + buffer.remaining());
        }
      }
    }
    try {
      program.run(read, outputs, length);
    } catch (IllegalArgumentException e) {
      throw new HadoopIllegalArgumentException(e.getMessage());
    }
    for (ByteBuffer input : inputs) {
      if (input != null) {
        input.position(input.limit());
      }
    }
  }
}
