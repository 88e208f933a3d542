package io.spoor.hdfs.internal.java8;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.InputStream;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;

/** Each stand-in against the JDK's own method: the same result, or the same kind of exception. */
class StandInTest {
  private static Object outcome(Callable<?> call) {
    try {
      return call.call();
    } catch (Exception e) {
      return Stream.<Class<?>>of(IndexOutOfBoundsException.class, IllegalArgumentException.class)
          .filter(kind -> kind.isInstance(e))
          .findAny()
          .orElse(e.getClass());
    }
  }

  private static void same(Callable<?> ours, Callable<?> jdk) {
    assertThat(outcome(ours)).isEqualTo(outcome(jdk));
  }

  private static byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private static ByteBuffer buffer() {
    return ByteBuffer.wrap(bytes(24)).position(3).limit(20);
  }

  private static LongBuffer longs() {
    return LongBuffer.wrap(new Random(1).longs(24).toArray()).position(3).limit(20);
  }

  /** Returns all that a call can have changed. */
  private static List<Object> state(ByteBuffer buffer, byte[] other) {
    return List.of(buffer.toString(), Arrays.toString(buffer.array()), Arrays.toString(other));
  }

  @Property(seed = "1")
  void buffers(
      @ForAll @IntRange(min = -1, max = 22) int at, @ForAll @IntRange(min = -1, max = 12) int n) {
    byte[] a = bytes(12);
    byte[] b = bytes(12);
    same(() -> IoMethods.slice(buffer(), at, n), () -> buffer().slice(at, n));
    same(
        () -> state(IoMethods.get(buffer(), at, a, 2, n), a),
        () -> state(buffer().get(at, b, 2, n), b));
    same(
        () -> state(IoMethods.put(buffer(), at, a, 1, n), a),
        () -> state(buffer().put(at, b, 1, n), b));
    same(
        () -> state(IoMethods.put(buffer(), 9, buffer(), at, n), a),
        () -> state(buffer().put(9, buffer(), at, n), b));
    long[] x = new long[12];
    long[] y = new long[12];
    same(() -> IoMethods.get(longs(), at, x, 1, n), () -> longs().get(at, y, 1, n));
    same(() -> IoMethods.put(longs(), at, x, 2, n), () -> longs().put(at, y, 2, n));
    assertThat(x).isEqualTo(y);
  }

  /** Gives few bytes at a time, and never skips. */
  private static InputStream trickle(int length) {
    return new ByteArrayInputStream(bytes(length)) {
      @Override
      public synchronized int read(byte[] into, int offset, int most) {
        return super.read(into, offset, Math.min(most, 3001));
      }

      @Override
      public synchronized long skip(long count) {
        return 0;
      }
    };
  }

  @Property(seed = "1", tries = 200)
  void streams(
      @ForAll @IntRange(max = 20_000) int length, @ForAll @IntRange(min = -1, max = 20_000) int n) {
    same(() -> IoMethods.readNBytes(trickle(length), n), () -> trickle(length).readNBytes(n));
    same(() -> IoMethods.readAllBytes(trickle(length)), () -> bytes(length));
    same(
        () -> IoMethods.readNBytes(trickle(length), new byte[15_000], 5, n),
        () -> new DataInputStream(trickle(length)).readNBytes(new byte[15_000], 5, n));
    InputStream ours = trickle(length);
    InputStream jdk = trickle(length);
    same(
        () -> {
          IoMethods.skipNBytes(ours, n);
          return ours.read();
        },
        () -> {
          jdk.skipNBytes(n);
          return jdk.read();
        });
  }

  @Property(seed = "1")
  void text(
      @ForAll
          @Chars({' ', '\n', '\r', 0x2003, 0xA0, 'F', 0xFF11})
          @CharRange(from = '0', to = '2')
          @StringLength(max = 6)
          String text) {
    same(() -> LanguageMethods.strip(text), text::strip);
    same(() -> LanguageMethods.lines(text).toList(), () -> text.lines().toList());
    same(
        () -> LanguageMethods.repeat(text, text.length() - 1),
        () -> text.repeat(text.length() - 1));
    same(() -> HexFormat.of().parseHex(text), () -> java.util.HexFormat.of().parseHex(text));
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    same(() -> HexFormat.of().formatHex(bytes), () -> java.util.HexFormat.of().formatHex(bytes));
    Pattern digits = Pattern.compile("[0-9]+");
    same(
        () ->
            LanguageMethods.results(digits.matcher(text)).toList().stream()
                .map(MatchResult::group)
                .toList(),
        () -> digits.matcher(text).results().map(MatchResult::group).toList());
  }

  @Test
  void collectionsAreUnmodifiableCopiesWithoutNulls() {
    same(() -> CollectionMethods.listOf(1, 2).add(3), () -> List.of(1, 2).add(3));
    same(() -> CollectionMethods.listOf(1, null), () -> List.of(1, null));
    same(() -> CollectionMethods.mapOf(1, null), () -> Map.of(1, null));
    same(() -> CollectionMethods.mapOf(1, 2), () -> Map.of(1, 2));
    same(() -> StreamMethods.toList(Stream.of(1, null)), () -> Stream.of(1, null).toList());

    List<Integer> changing = new ArrayList<>(List.of(1));
    List<Integer> copy = CollectionMethods.listCopyOf(changing);
    changing.clear();
    assertThat(copy).containsExactly(1);
  }

  record Sample(long number, double ratio, String name) {}

  private static MethodHandle link(String name, MethodType type) throws Exception {
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    return Bootstraps.record(
            lookup,
            name,
            type,
            Sample.class,
            "number;ratio;name",
            lookup.findGetter(Sample.class, "number", long.class),
            lookup.findGetter(Sample.class, "ratio", double.class),
            lookup.findGetter(Sample.class, "name", String.class))
        .dynamicInvoker();
  }

  @Test
  void recordsBehaveAlike() throws Throwable {
    List<Sample> samples =
        List.of(
            new Sample(1L << 40, 0.0, null),
            new Sample(1L << 40, -0.0, null),
            new Sample(-1, Double.NaN, "x"));
    for (Sample one : samples) {
      assertThat(link("toString", MethodType.methodType(String.class, Sample.class)).invoke(one))
          .isEqualTo(one.toString());
      assertThat(link("hashCode", MethodType.methodType(int.class, Sample.class)).invoke(one))
          .isEqualTo(one.hashCode());
      for (Object other : Arrays.asList(samples.get(0), samples.get(2), "x", null)) {
        assertThat(
                link("equals", MethodType.methodType(boolean.class, Sample.class, Object.class))
                    .invoke(one, other))
            .isEqualTo(one.equals(other));
      }
    }
  }
}
