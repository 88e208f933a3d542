package io.spoor.hdfs.coder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureCoderFactory;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureDecoder;
import org.apache.hadoop.io.erasurecode.rawcoder.RawErasureEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RawCoderTest {
  private static byte[][] encoded(RawErasureEncoder encoder, int length) throws IOException {
    int k = encoder.getNumDataUnits();
    byte[][] blocks = new byte[encoder.getNumAllUnits()][length];
    Random random = new Random(k);
    Arrays.stream(blocks, 0, k).forEach(random::nextBytes);
    encoder.encode(Arrays.copyOf(blocks, k), Arrays.copyOfRange(blocks, k, blocks.length));
    return blocks;
  }

  @Test
  void equalsRsJavaOnEveryShape() throws IOException {
    Configuration conf = new Configuration(false);
    conf.set("io.erasurecode.codec.rs.rawcoders", "rs_spoor");
    for (int n = 2; n <= 20; n++) {
      for (int k = 1; k < n; k++) {
        ErasureCoderOptions options = new ErasureCoderOptions(k, n - k);
        RawErasureEncoder ours = CodecUtil.createRawEncoder(conf, "rs", options);
        assertThat(ours).isInstanceOf(KernelEncoder.class);
        assertThat(encoded(ours, 13 * n + k))
            .isDeepEqualTo(encoded(new RSRawEncoder(options), 13 * n + k));
      }
    }
  }

  private static void eachOrder(
      int n, int left, List<Integer> erased, Consumer<List<Integer>> action) {
    if (!erased.isEmpty()) {
      action.accept(erased);
    }
    for (int i = 0; i < n && left > 0; i++) {
      if (!erased.contains(i)) {
        eachOrder(n, left - 1, Stream.concat(erased.stream(), Stream.of(i)).toList(), action);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"3,2,25", "6,3,585", "10,4,26404"})
  void decodesEveryErasurePatternInEveryOrder(int k, int m, int patterns) throws IOException {
    ErasureCoderOptions options = new ErasureCoderOptions(k, m);
    byte[][] blocks = encoded(new RSRawEncoder(options), 70);
    KernelDecoder decoder = (KernelDecoder) new RsCoderFactory().createDecoder(options);
    AtomicInteger count = new AtomicInteger();
    eachOrder(
        k + m,
        m,
        List.of(),
        erased -> {
          ByteBuffer[] inputs = new ByteBuffer[k + m];
          Arrays.setAll(inputs, i -> erased.contains(i) ? null : ByteBuffer.wrap(blocks[i]));
          ByteBuffer[] outputs =
              erased.stream().map(i -> ByteBuffer.allocate(70)).toArray(ByteBuffer[]::new);
          decoder.decode(inputs, erased.stream().mapToInt(i -> i).toArray(), outputs);
          assertThat(List.of(outputs))
              .isEqualTo(erased.stream().map(i -> ByteBuffer.wrap(blocks[i])).toList());
          assertThat(inputs).allMatch(input -> input == null || !input.hasRemaining());
          count.incrementAndGet();
        });
    assertThat(count).hasValue(patterns);
  }

  /** These bytes are a stored format: they must never change. */
  @Test
  void brsParityIsPinned() throws IOException {
    byte[][] blocks =
        encoded(
            CodecUtil.createRawEncoder(
                new Configuration(false), "brs", new ErasureCoderOptions(10, 4)),
            4);
    assertThat(
            Arrays.stream(blocks).map(HexFormat.of()::formatHex).collect(Collectors.joining(" ")))
        .isEqualTo(
            "d27afdba f8161572 3a5dff41 b4a5b469 1cdc270f 80a412ac ca777e3e 216a405e cb779dd1 4ced545b"
                + " 416cfcff aafa2dcb e8f2098c 6ff28e84");
  }

  @Test
  void wrongArgumentsThrowAsHadoopsDo() {
    ErasureCoderOptions options = new ErasureCoderOptions(2, 1);
    RawErasureEncoder encoder = new RsCoderFactory().createEncoder(options);
    RawErasureDecoder decoder = new RsCoderFactory().createDecoder(options);
    List<org.assertj.core.api.ThrowableAssert.ThrowingCallable> calls =
        List.of(
            () -> encoder.encode(new byte[3][4], new byte[1][4]),
            () -> encoder.encode(new byte[2][4], new byte[2][4]),
            () -> encoder.encode(new byte[2][4], new byte[1][5]),
            () -> encoder.encode(new byte[][] {new byte[4], null}, new byte[1][4]),
            () ->
                decoder.decode(
                    new byte[][] {null, null, new byte[4]}, new int[] {0}, new byte[1][4]),
            () -> decoder.decode(new byte[3][4], new int[] {3}, new byte[1][4]),
            () -> decoder.decode(new byte[3][4], new int[] {0}, new byte[0][]));
    calls.forEach(
        call -> assertThatThrownBy(call).isInstanceOf(HadoopIllegalArgumentException.class));
  }

  /** As with an application's own jars under Spark or Hive. */
  @Test
  void worksFromAClassLoaderBelowHadoops() throws Exception {
    URL[] ours = {RsCoderFactory.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader loader =
        new URLClassLoader(ours, getClass().getClassLoader()) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            boolean own = name.startsWith("io.spoor.hdfs") || name.contains(".Spoor");
            return own && findLoadedClass(name) == null
                ? findClass(name)
                : super.loadClass(name, resolve);
          }
        }) {
      RawErasureCoderFactory factory =
          (RawErasureCoderFactory)
              loader.loadClass(RsCoderFactory.class.getName()).getConstructor().newInstance();
      ErasureCoderOptions options = new ErasureCoderOptions(6, 3);
      assertThat(factory.getClass()).isNotEqualTo(RsCoderFactory.class);
      assertThat(encoded(factory.createEncoder(options), 100))
          .isDeepEqualTo(encoded(new RSRawEncoder(options), 100));
    }
  }
}
