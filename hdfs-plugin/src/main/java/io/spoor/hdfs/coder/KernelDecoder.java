package io.spoor.hdfs.coder;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Program;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.SpoorDecoderBase;
import org.jspecify.annotations.Nullable;

/** Rebuilds erased blocks, listed in any order, from the first k that are present. */
final class KernelDecoder extends SpoorDecoderBase {
  private final ReedSolomonCode code;
  private int[] sources = {};
  private int[] targets = {};
  private @Nullable Program program;

  KernelDecoder(ReedSolomonCode code, ErasureCoderOptions options) {
    super(options);
    this.code = code;
  }

  @Override
  public synchronized void decode(ByteBuffer[] inputs, int[] erased, ByteBuffer[] outputs) {
    Chunks.requireCount(inputs, getNumAllUnits(), "inputs, with null for each one missing");
    if (erased.length > getNumParityUnits()
        || Arrays.stream(erased).anyMatch(i -> i < 0 || i >= code.length())) {
      throw new HadoopIllegalArgumentException(
          "not recoverable: blocks " + Arrays.toString(erased) + " of " + code);
    }
    int[] present = Chunks.firstPresent(inputs, code.dimension());
    // A stream decodes stripe after stripe with the same blocks missing.
    if (program == null || !Arrays.equals(present, sources) || !Arrays.equals(erased, targets)) {
      program = Chunks.compile(code.recovery(present, erased));
      sources = present;
      targets = erased.clone();
    }
    Chunks.run(program, inputs, present, outputs);
  }
}
