package io.spoor.hdfs.coder;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.ECBlock;
import org.apache.hadoop.io.erasurecode.ECBlockGroup;
import org.apache.hadoop.io.erasurecode.ECChunk;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.coder.ErasureCodingStep;

/** A coding step that hands its chunks' buffers to a function. */
final class CodingStep implements ErasureCodingStep {
  private final ECBlock[] inputs;
  private final ECBlock[] outputs;
  private final BiConsumer<ByteBuffer[], ByteBuffer[]> coding;

  CodingStep(ECBlock[] inputs, ECBlock[] outputs, BiConsumer<ByteBuffer[], ByteBuffer[]> coding) {
    this.inputs = inputs;
    this.outputs = outputs;
    this.coding = coding;
  }

  /** Returns the n coded blocks of a group. */
  static ECBlock[] blocks(ECBlockGroup group, ErasureCoderOptions options) {
    Chunks.requireCount(group.getDataBlocks(), options.getNumDataUnits(), "data blocks");
    Chunks.requireCount(group.getParityBlocks(), options.getNumParityUnits(), "parity blocks");
    return Stream.of(group.getDataBlocks(), group.getParityBlocks())
        .flatMap(Arrays::stream)
        .toArray(ECBlock[]::new);
  }

  /** Message chunks are not stored, so they are no blocks of the group. These stand for them. */
  static ECBlock[] message(int count) {
    return Stream.generate(ECBlock::new).limit(count).toArray(ECBlock[]::new);
  }

  @Override
  public ECBlock[] getInputBlocks() {
    return inputs.clone();
  }

  @Override
  public ECBlock[] getOutputBlocks() {
    return outputs.clone();
  }

  @Override
  public void performCoding(ECChunk[] inputChunks, ECChunk[] outputChunks) {
    Chunks.requireCount(inputChunks, inputs.length, "input chunks");
    Chunks.requireCount(outputChunks, outputs.length, "output chunks");
    ByteBuffer[] buffers = ECChunk.toBuffers(inputChunks);
    for (int i = 0; i < buffers.length; i++) {
      if (buffers[i] != null && inputChunks[i].isAllZero()) {
        buffers[i].put(buffers[i].position(), new byte[buffers[i].remaining()]);
      }
    }
    coding.accept(buffers, ECChunk.toBuffers(outputChunks));
  }

  @Override
  public void finish() {
    // A step holds nothing but memory.
  }
}
