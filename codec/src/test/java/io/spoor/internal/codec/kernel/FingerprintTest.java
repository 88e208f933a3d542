package io.spoor.internal.codec.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.codec.Field;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  private static long of(Fingerprint fingerprint, byte[] bytes) {
    // The padding holds junk, which must not count.
    byte[] padded = Arrays.copyOf(bytes, Fingerprint.padded(bytes.length));
    Arrays.fill(padded, bytes.length, padded.length, (byte) 0x5A);
    return fingerprint.of(ByteBuffer.wrap(padded), bytes.length);
  }

  @Property(seed = "1", tries = 60)
  void isLinearAndTheSameOnEveryKernel(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 70_000) int length) {
    Random random = new Random(seed);
    byte[] a = new byte[length];
    byte[] b = new byte[length];
    byte[] mix = new byte[length];
    random.nextBytes(a);
    random.nextBytes(b);
    int factor = random.nextInt(256);
    for (int i = 0; i < length; i++) {
      mix[i] = (byte) (Field.GF256.multiply(factor, a[i] & 0xFF) ^ b[i]);
    }
    Fingerprint best = new Fingerprint(Kernel.best(), seed, 70_000);
    long expected = of(best, b);
    for (int shift = 0; shift < 40; shift += 8) {
      expected ^=
          (long) Field.GF256.multiply(factor, (int) (of(best, a) >>> shift) & 0xFF) << shift;
    }
    for (Kernel kernel : Kernel.all()) {
      assertThat(of(new Fingerprint(kernel, seed, length), mix)).isEqualTo(expected);
    }
  }

  @Test
  void everySingleByteShowsAndNoTwoLookAlike() {
    Fingerprint fingerprint = new Fingerprint(Kernel.best(), 7, 65_536);
    ByteBuffer chunk = ByteBuffer.allocate(65_536);
    Set<Long> seen = new HashSet<>(Set.of(0L));
    for (int i = 0; i < 65_536; i++) {
      assertThat(seen.add(fingerprint.of(chunk.put(i, (byte) 1), 65_536))).isTrue();
      chunk.put(i, (byte) 0);
    }
  }

  @Test
  void dependsOnTheSeedAndIsPinnedForTheWire() {
    byte[] bytes = new byte[10_000];
    new Random(1).nextBytes(bytes);
    assertThat(of(new Fingerprint(Kernel.best(), 1, bytes.length), bytes))
        .isNotEqualTo(of(new Fingerprint(Kernel.best(), 2, bytes.length), bytes))
        .isEqualTo(489606431255L);
  }
}
