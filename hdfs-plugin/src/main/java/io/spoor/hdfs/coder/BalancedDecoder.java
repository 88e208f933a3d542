package io.spoor.hdfs.coder;

import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.kernel.Program;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.hadoop.io.erasurecode.ECBlock;
import org.apache.hadoop.io.erasurecode.ECBlockGroup;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.coder.ErasureCodingStep;
import org.apache.hadoop.io.erasurecode.coder.ErasureDecoder;

/**
 * The decoder of {@link BalancedCodec}. Its steps take a chunk for each of the n blocks, null where
 * there is none, and read the first k blocks that are neither null nor marked as erased. The step
 * of {@code calculateCoding} rebuilds the erased blocks, as with Hadoop's own codecs.
 */
public final class BalancedDecoder extends ErasureDecoder {
  private final BalancedCode code;

  BalancedDecoder(BalancedCode code, ErasureCoderOptions options) {
    super(options);
    this.code = code;
  }

  @Override
  protected ErasureCodingStep prepareDecodingStep(ECBlockGroup group) {
    ECBlock[] blocks = CodingStep.blocks(group, getOptions());
    int[] erased = getErasedIndexes(blocks);
    return step(blocks, getOutputBlocks(group), sources -> code.code().recovery(sources, erased));
  }

  /** Returns a step that gives back the k message chunks. */
  public ErasureCodingStep calculateMessage(ECBlockGroup group) {
    return step(
        CodingStep.blocks(group, getOptions()),
        CodingStep.message(getNumDataUnits()),
        code::decoding);
  }

  private ErasureCodingStep step(
      ECBlock[] blocks, ECBlock[] outputs, Function<int[], Matrix> matrix) {
    int[] erased = getErasedIndexes(blocks);
    Map<String, Program> programs = new ConcurrentHashMap<>();
    return new CodingStep(
        blocks,
        outputs,
        (in, out) -> {
          Arrays.stream(erased).forEach(i -> in[i] = null);
          int[] sources = Chunks.firstPresent(in, getNumDataUnits());
          Chunks.run(
              programs.computeIfAbsent(
                  Arrays.toString(sources), key -> Chunks.compile(matrix.apply(sources))),
              in,
              sources,
              out);
        });
  }
}
