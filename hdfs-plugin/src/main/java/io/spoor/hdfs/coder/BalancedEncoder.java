package io.spoor.hdfs.coder;

import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.kernel.Program;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.io.erasurecode.ECBlock;
import org.apache.hadoop.io.erasurecode.ECBlockGroup;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.coder.ErasureCodingStep;
import org.apache.hadoop.io.erasurecode.coder.ErasureEncoder;
import org.jspecify.annotations.Nullable;

/**
 * The encoder of {@link BalancedCodec}. The step of {@code calculateCoding} takes the k message
 * chunks, and fills all n blocks of the group: its data blocks, then its parity blocks. As with
 * Hadoop's own coders, a step consumes its inputs and leaves its outputs' positions.
 */
public final class BalancedEncoder extends ErasureEncoder {
  private static final int PIECE = 32 << 10;

  private final BalancedCode code;
  private final Map<Integer, Program> updates = new ConcurrentHashMap<>();

  BalancedEncoder(BalancedCode code, ErasureCoderOptions options) {
    super(options);
    this.code = code;
  }

  @Override
  protected ErasureCodingStep prepareEncodingStep(ECBlockGroup group) {
    return step(code.generator(), CodingStep.blocks(group, getOptions()));
  }

  /** Returns the message chunks on which one block depends, in ascending order. */
  public int[] chunksOf(int block) {
    return code.inputsOf(index(block, code.code().length(), "block"));
  }

  /** Returns the n - k + 1 blocks that depend on one message chunk, in ascending order. */
  public int[] blocksOf(int chunk) {
    return code.positionsOf(index(chunk, getNumDataUnits(), "chunk"));
  }

  /** Returns a step that fills one block from only its {@linkplain #chunksOf own chunks}. */
  public ErasureCodingStep calculateBlock(ECBlockGroup group, int block) {
    int[] chunks = chunksOf(block);
    return step(
        Matrix.of(
            Field.GF256,
            chunks.length,
            1,
            (row, column) -> code.generator().get(chunks[row], block)),
        new ECBlock[] {CodingStep.blocks(group, getOptions())[block]});
  }

  private static ErasureCodingStep step(Matrix matrix, ECBlock[] outputs) {
    Program program = Chunks.compile(matrix);
    int[] all = IntStream.range(0, matrix.rows()).toArray();
    return new CodingStep(
        CodingStep.message(all.length), outputs, (in, out) -> Chunks.run(program, in, all, out));
  }

  /**
   * Changes the coded blocks, in place, for a change of one message chunk. No position moves.
   *
   * @param blocks n entries; only {@linkplain #blocksOf the chunk's blocks} are touched, and the
   *     others may be null
   */
  public void update(
      int chunk, ByteBuffer before, ByteBuffer after, @Nullable ByteBuffer[] blocks) {
    Chunks.requireCount(blocks, code.code().length(), "blocks");
    int length = before.remaining();
    List<ByteBuffer> inputs = new ArrayList<>(List.of(before, after));
    for (int block : blocksOf(chunk)) {
      ByteBuffer buffer = blocks[block];
      if (buffer == null
          || buffer.isReadOnly()
          || buffer.remaining() != length
          || after.remaining() != length) {
        throw new HadoopIllegalArgumentException(
            "an update needs both chunks and writable block "
                + block
                + ", each of "
                + length
                + " bytes");
      }
      inputs.add(buffer);
    }
    Program program = updates.computeIfAbsent(chunk, this::compileUpdate);
    ByteBuffer[] scratch = new ByteBuffer[inputs.size() - 2];
    Arrays.setAll(scratch, i -> ByteBuffer.allocate(Math.min(PIECE, length)));
    for (int done = 0; done < length; ) {
      int at = done;
      int count = Math.min(PIECE, length - done);
      ByteBuffer[] pieces =
          inputs.stream().map(b -> b.slice(b.position() + at, count)).toArray(ByteBuffer[]::new);
      program.run(pieces, scratch, count);
      for (int i = 0; i < scratch.length; i++) {
        pieces[2 + i].put(0, scratch[i], 0, count);
      }
      done += count;
    }
  }

  /** Each block gains its factor times the old chunk and the new one. */
  private Program compileUpdate(int chunk) {
    int[] blocks = blocksOf(chunk);
    return Chunks.compile(
        Matrix.of(
            Field.GF256,
            2 + blocks.length,
            blocks.length,
            (row, i) -> row < 2 ? code.generator().get(chunk, blocks[i]) : row - 2 == i ? 1 : 0));
  }

  private static int index(int index, int count, String what) {
    if (index < 0 || index >= count) {
      throw new HadoopIllegalArgumentException(
          "no " + what + " " + index + ": use 0 to " + (count - 1));
    }
    return index;
  }
}
