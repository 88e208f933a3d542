package io.spoor.hdfs.coder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Matrix;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ECBlock;
import org.apache.hadoop.io.erasurecode.ECBlockGroup;
import org.apache.hadoop.io.erasurecode.ECChunk;
import org.apache.hadoop.io.erasurecode.ECSchema;
import org.apache.hadoop.io.erasurecode.ErasureCodecOptions;
import org.apache.hadoop.io.erasurecode.coder.ErasureCodingStep;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.junit.jupiter.api.Test;

class BalancedCodecTest {
  private static final int LENGTH = 40_003;

  private final BalancedEncoder encoder;
  private final BalancedDecoder decoder;
  private final byte[][] message = new byte[10][LENGTH];
  private final Random random = new Random(1);

  BalancedCodecTest() {
    Configuration conf = new Configuration(false);
    conf.set("io.erasurecode.codec.brs.coder", BalancedCodec.class.getName());
    ErasureCodecOptions options = new ErasureCodecOptions(new ECSchema("brs", 10, 5));
    encoder = (BalancedEncoder) CodecUtil.createEncoder(conf, options);
    decoder = (BalancedDecoder) CodecUtil.createDecoder(conf, options);
    Arrays.stream(message).forEach(random::nextBytes);
  }

  private static ECBlockGroup group(List<Integer> erased) {
    ECBlock[] blocks = new ECBlock[15];
    Arrays.setAll(blocks, i -> new ECBlock(i >= 10, erased.contains(i)));
    return new ECBlockGroup(Arrays.copyOf(blocks, 10), Arrays.copyOfRange(blocks, 10, 15));
  }

  private static byte[][] perform(ErasureCodingStep step, byte[][] inputs) throws IOException {
    byte[][] outputs = new byte[step.getOutputBlocks().length][LENGTH];
    step.performCoding(
        Arrays.stream(inputs)
            .map(bytes -> bytes == null ? null : new ECChunk(bytes))
            .toArray(ECChunk[]::new),
        Arrays.stream(outputs).map(ECChunk::new).toArray(ECChunk[]::new));
    step.finish();
    return outputs;
  }

  private byte[][] encode() throws IOException {
    return perform(encoder.calculateCoding(group(List.of())), message);
  }

  @Test
  void encodesMessageTimesGeneratorAndEachBlockFromItsFourChunks() throws IOException {
    Matrix generator = BalancedCode.of(CodeFamily.BRS.code(10, 5)).generator();
    byte[][] blocks = encode();
    for (int block = 0; block < 15; block++) {
      byte[] expected = new byte[LENGTH];
      for (int i = 0; i < 10 * LENGTH; i++) {
        expected[i / 10] ^=
            GF256.gfMul(message[i % 10][i / 10], (byte) generator.get(i % 10, block));
      }
      assertThat(blocks[block]).isEqualTo(expected);
      byte[][] own =
          Arrays.stream(encoder.chunksOf(block)).mapToObj(i -> message[i]).toArray(byte[][]::new);
      assertThat(own.length).isEqualTo(4);
      assertThat(perform(encoder.calculateBlock(group(List.of()), block), own)[0])
          .isEqualTo(expected);
    }
  }

  @Test
  void anUpdateTouchesExactlySixBlocks() throws IOException {
    byte[][] blocks = encode();
    for (int chunk = 0; chunk < 10; chunk++) {
      byte[] before = message[chunk].clone();
      random.nextBytes(message[chunk]);
      ByteBuffer[] touched = new ByteBuffer[15];
      assertThat(encoder.blocksOf(chunk)).hasSize(6);
      Arrays.stream(encoder.blocksOf(chunk)).forEach(i -> touched[i] = ByteBuffer.wrap(blocks[i]));
      encoder.update(chunk, ByteBuffer.wrap(before), ByteBuffer.wrap(message[chunk]), touched);
      assertThat(blocks).isDeepEqualTo(encode());
    }
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                encoder.update(
                    0, ByteBuffer.allocate(1), ByteBuffer.allocate(1), new ByteBuffer[15]));
  }

  @Test
  void decodesFromAnyTen() throws IOException {
    byte[][] blocks = encode();
    for (int mask = 0; mask < 1 << 15; mask++) {
      if (Integer.bitCount(mask) == 5) {
        List<Integer> erased = BitSet.valueOf(new long[] {mask}).stream().boxed().toList();
        byte[][] inputs = blocks.clone();
        // An erased block is ignored, whether its chunk is null or junk.
        erased.forEach(i -> inputs[i] = i % 2 == 0 ? null : message[0]);
        assertThat(
                Arrays.deepEquals(
                    perform(decoder.calculateMessage(group(erased)), inputs), message))
            .isTrue();
        assertThat(
                Arrays.deepEquals(
                    perform(decoder.calculateCoding(group(erased)), inputs),
                    erased.stream().map(i -> blocks[i]).toArray()))
            .isTrue();
      }
    }
    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> perform(decoder.calculateMessage(group(List.of(0, 1, 2, 3, 4, 5))), blocks))
        .withMessageContaining("not recoverable");
  }
}
