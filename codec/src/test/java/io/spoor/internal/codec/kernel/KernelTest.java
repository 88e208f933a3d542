package io.spoor.internal.codec.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One contract for every back end, against a reference that works bit by bit. */
class KernelTest {
  private static final int GUARD = 70;

  static List<Kernel> kernels() {
    return Kernel.all();
  }

  private static int slowApply(BitMatrix matrix, int x) {
    int image = 0;
    for (int bit = 0; bit < 8; bit++) {
      image |= Long.bitCount(matrix.rows() >>> (8 * bit) & x) % 2 << bit;
    }
    return image;
  }

  /** Reads the value of byte t in plain slice j from a buffer of b slices. */
  private static int unpack(ByteBuffer buffer, int bits, int slice, int j, int t) {
    int value = 0;
    for (int bit = 0; bit < bits; bit++) {
      int at = j * bits + bit;
      value |= (buffer.get(buffer.position() + at / 8 * slice + t) >> at % 8 & 1) << bit;
    }
    return value;
  }

  /** A heap or direct buffer at a random alignment, with noise in and around it. */
  private static ByteBuffer noise(Random random, int length) {
    int offset = 1 + random.nextInt(GUARD);
    byte[] bytes = new byte[offset + length + GUARD];
    random.nextBytes(bytes);
    ByteBuffer buffer =
        random.nextBoolean()
            ? ByteBuffer.wrap(bytes)
            : ByteBuffer.allocateDirect(bytes.length).put(0, bytes);
    return buffer.slice(1, bytes.length - 1).position(offset - 1);
  }

  private static String around(ByteBuffer buffer, int length) {
    byte[] bytes = new byte[buffer.capacity()];
    buffer.get(0, bytes);
    Arrays.fill(bytes, buffer.position(), buffer.position() + length, (byte) 0);
    return buffer + HexFormat.of().formatHex(bytes);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void matchesTheReferenceAtEveryLengthAndAlignment(Kernel kernel) {
    Random random = new Random(1);
    for (int slice = 0; slice < 300; slice++) {
      compare(kernel, random, slice, random.nextInt(7), 1 + random.nextInt(3));
    }
    compare(kernel, random, 70_001, 13, 2);
  }

  private static void compare(Kernel kernel, Random random, int slice, int ins, int outs) {
    int[] inBits = random.ints(ins, 0, 9).toArray();
    int[] outBits = random.ints(outs, 0, 9).toArray();
    BitMatrix[][] matrices = new BitMatrix[outs][ins];
    for (BitMatrix[] row : matrices) {
      Arrays.setAll(row, i -> new BitMatrix(random.nextInt(5) == 0 ? 0 : random.nextLong()));
    }
    ByteBuffer[] inputs = new ByteBuffer[ins];
    Arrays.setAll(inputs, i -> noise(random, inBits[i] * slice));
    Arrays.setAll(inputs, i -> random.nextInt(4) == 0 ? inputs[i].asReadOnlyBuffer() : inputs[i]);
    ByteBuffer[] outputs = new ByteBuffer[outs];
    Arrays.setAll(outputs, o -> noise(random, outBits[o] * slice));
    String[] before = new String[outs];
    Arrays.setAll(before, o -> around(outputs[o], outBits[o] * slice));

    kernel.compile(Transform.packed(inBits, outBits, matrices)).run(inputs, outputs, slice);

    for (int o = 0; o < outs; o++) {
      assertThat(around(outputs[o], outBits[o] * slice)).isEqualTo(before[o]);
      int[] expected = new int[8 * slice];
      int[] actual = new int[8 * slice];
      for (int at = 0; at < expected.length; at++) {
        for (int i = 0; i < ins; i++) {
          int value = unpack(inputs[i], inBits[i], slice, at / slice, at % slice);
          expected[at] ^= slowApply(matrices[o][i], value) & ((1 << outBits[o]) - 1);
        }
        actual[at] = unpack(outputs[o], outBits[o], slice, at / slice, at % slice);
      }
      assertThat(actual).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void multipliesByAMatrixOfAnyWidth(Kernel kernel) {
    Random random = new Random(2);
    for (int outs = 1; outs <= 9; outs++) {
      int ins = outs == 9 ? 1000 : 10;
      int length = outs == 4 ? 600_001 : 1000 + outs;
      Matrix matrix = Matrix.of(Field.GF256, ins, outs, (r, c) -> random.nextInt(256));
      ByteBuffer[] inputs = new ByteBuffer[ins];
      Arrays.setAll(inputs, i -> noise(random, length));
      ByteBuffer[] outputs = new ByteBuffer[outs];
      Arrays.setAll(outputs, i -> noise(random, length));
      kernel.compile(Transform.of(matrix)).run(inputs, outputs, length);
      assertThat(rows(outputs, length)).isEqualTo(rows(inputs, length).times(matrix));
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 6})
  void multipliesEachSymbolOfAByte(int width) {
    Field field = Field.of(1 << width);
    int mask = field.order() - 1;
    for (int factor = 0; factor <= mask; factor++) {
      for (int x = 0; x < 256; x++) {
        int expected = 0;
        for (int at = 0; at + width <= 8; at += width) {
          expected |= field.multiply(factor, x >> at & mask) << at;
        }
        assertThat(BitMatrix.multiplying(field, factor).apply(x)).isEqualTo(expected);
      }
    }
  }

  private static Matrix rows(ByteBuffer[] buffers, int length) {
    return Matrix.of(
        Field.GF256,
        length,
        buffers.length,
        (t, i) -> buffers[i].get(buffers[i].position() + t) & 0xFF);
  }

  @ParameterizedTest
  @MethodSource("kernels")
  void aWrongArgumentThrows(Kernel kernel) {
    Program program = kernel.compile(Transform.of(Matrix.of(Field.GF256, 1, 1, (r, c) -> 7)));
    ByteBuffer heap = ByteBuffer.allocate(100);
    ByteBuffer direct = ByteBuffer.allocateDirect(100);
    refuses(program, heap, direct, 101, "input 0 has 100 bytes");
    refuses(program, heap, direct, -1, "slices of -1");
    refuses(program, heap, direct, Integer.MAX_VALUE, "input 0");
    refuses(program, heap, direct.duplicate().position(50), 51, "output 0 has 50 bytes");
    refuses(program, null, direct, 1, "input 0 is null");
    refuses(program, heap, direct.asReadOnlyBuffer(), 1, "read-only");
    refuses(program, direct, direct, 1, "overlaps");
    refuses(program, heap, heap.slice(49, 50), 50, "overlaps");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> program.run(new ByteBuffer[2], new ByteBuffer[] {heap}, 1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Transform.packed(new int[] {9}, new int[0], new BitMatrix[0][]));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Transform.of(Matrix.of(Field.GF256, 1024, 1, (r, c) -> 1)));

    heap.put(49, (byte) 1);
    program.run(new ByteBuffer[] {heap}, new ByteBuffer[] {heap.slice(50, 50)}, 50);
    assertThat(heap.get(99)).isEqualTo((byte) 7);
  }

  private static void refuses(
      Program program, ByteBuffer input, ByteBuffer output, int length, String why) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> program.run(new ByteBuffer[] {input}, new ByteBuffer[] {output}, length))
        .withMessageContaining(why);
  }

  @ParameterizedTest
  @ValueSource(strings = {"no-such-library.so", "Kernel.class"})
  void fallsBackToJavaWithOneLine(String library) {
    List<String> warnings = new ArrayList<>();
    assertThat(Kernels.find(library, warnings::add)).extracting(Kernel::name).containsOnly("java");
    assertThat(warnings).singleElement().asString().contains("plain Java");
  }

  /** A run under an emulator names the back end that it is there to test. */
  @Test
  @org.junit.jupiter.api.condition.EnabledIfSystemProperty(
      named = "spoor.expected.kernel",
      matches = ".+")
  void findsTheExpectedKernel() {
    assertThat(Kernel.best().name()).isEqualTo(System.getProperty("spoor.expected.kernel"));
  }

  @Test
  @org.junit.jupiter.api.condition.EnabledOnOs(architectures = "amd64")
  void findsWhatLinuxSaysTheProcessorHas() throws IOException {
    org.junit.jupiter.api.Assumptions.assumeTrue(
        Kernel.class.getResource("libspoor-linux-amd64.so") != null, "built without C");
    List<String> flags = List.of(Files.readString(Path.of("/proc/cpuinfo")).split("\\s+"));
    List<String> names = Kernel.all().stream().map(Kernel::name).toList();
    assertThat(names.contains("avx2")).isEqualTo(flags.contains("avx2"));
    assertThat(names.contains("gfni256")).isEqualTo(flags.containsAll(List.of("avx2", "gfni")));
    assertThat(names.contains("gfni512")).isEqualTo(flags.containsAll(List.of("avx512bw", "gfni")));
  }
}
