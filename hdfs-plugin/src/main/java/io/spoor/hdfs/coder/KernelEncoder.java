package io.spoor.hdfs.coder;

import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Program;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.SpoorEncoderBase;

/** Computes the parity of a systematic code. Safe for many threads. */
final class KernelEncoder extends SpoorEncoderBase {
  private final Program program;
  private final int[] data;

  KernelEncoder(ReedSolomonCode code, ErasureCoderOptions options) {
    super(options);
    data = IntStream.range(0, code.dimension()).toArray();
    program =
        Chunks.compile(
            code.generator().select(IntStream.range(data.length, code.length()).toArray()));
  }

  @Override
  public void encode(ByteBuffer[] inputs, ByteBuffer[] outputs) {
    Chunks.requireCount(inputs, getNumDataUnits(), "inputs");
    Chunks.run(program, inputs, data, outputs);
  }
}
