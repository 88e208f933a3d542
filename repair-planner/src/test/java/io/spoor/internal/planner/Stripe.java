package io.spoor.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.LinearCode;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Transform;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;

/** Random blocks of one codeword, on which plans run through the kernel. */
record Stripe(byte[][] blocks) {
  static final int SLICE = 9;

  static Stripe of(ReedSolomonCode code) {
    Random random = new Random(code.length());
    int[] coefficients = new int[code.dimension()];
    byte[][] blocks = new byte[code.length()][8 * SLICE];
    for (int at = 0; at < 8 * SLICE; at++) {
      Arrays.setAll(coefficients, i -> random.nextInt(256));
      for (int i = 0; i < blocks.length; i++) {
        blocks[i][at] =
            (byte)
                Field.GF256.multiply(
                    code.multiplier(i), Field.GF256.evaluate(coefficients, code.point(i)));
      }
    }
    return new Stripe(blocks);
  }

  /** Encodes random symbols by the code's generator, through the kernel. */
  static Stripe encoded(LinearCode code) {
    Random random = new Random(code.length());
    byte[][] blocks = new byte[code.length()][8 * SLICE];
    ByteBuffer[] data = new ByteBuffer[code.dimension()];
    for (int i = 0; i < data.length; i++) {
      data[i] = ByteBuffer.allocate(8 * SLICE);
      random.nextBytes(data[i].array());
    }
    Kernel.best()
        .compile(Transform.of(code.generator()))
        .run(
            data,
            Arrays.stream(blocks).map(ByteBuffer::wrap).toArray(ByteBuffer[]::new),
            8 * SLICE);
    return new Stripe(blocks);
  }

  byte[] project(Projection projection) {
    byte[] packed = new byte[projection.bits() * SLICE];
    Kernel.best()
        .compile(projection.transform())
        .run(
            new ByteBuffer[] {ByteBuffer.wrap(blocks[projection.helper()])},
            new ByteBuffer[] {ByteBuffer.wrap(packed)},
            SLICE);
    return packed;
  }

  /**
   * Runs a plan with one output, checks that output, and returns the bits that were really sent.
   */
  int repair(Plan plan) {
    ByteBuffer[] sent =
        plan.projections().stream()
            .map(p -> ByteBuffer.wrap(project(p)))
            .toArray(ByteBuffer[]::new);
    byte[] rebuilt = new byte[8 * SLICE];
    Kernel.best()
        .compile(plan.combination())
        .run(sent, new ByteBuffer[] {ByteBuffer.wrap(rebuilt)}, SLICE);
    RepairCase repair = plan.repair();
    byte[] expected = new byte[rebuilt.length];
    for (int l = 0; l < repair.lost().size(); l++) {
      int weight = repair.weights().isEmpty() ? 1 : repair.weights().get(l);
      for (int at = 0; at < expected.length; at++) {
        expected[at] ^=
            (byte) Field.GF256.multiply(weight, blocks[repair.lost().get(l)][at] & 0xFF);
      }
    }
    assertThat(rebuilt).isEqualTo(expected);
    return Arrays.stream(sent).mapToInt(ByteBuffer::capacity).sum() / SLICE;
  }
}
