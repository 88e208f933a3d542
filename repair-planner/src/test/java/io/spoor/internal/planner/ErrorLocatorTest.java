package io.spoor.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.ErrorLocator.Verdict;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ErrorLocatorTest {
  private static final List<ReedSolomonCode> CODES =
      List.of(
          CodeFamily.RS.code(3, 2),
          CodeFamily.RS.code(6, 3),
          CodeFamily.RS.code(10, 4),
          CodeFamily.BRS.code(10, 5),
          CodeFamily.BRS.code(4, 9));

  private static List<long[]> sound(ReedSolomonCode code, int chunks) {
    byte[][] blocks = Stripe.of(code).blocks();
    return IntStream.range(0, chunks)
        .mapToObj(
            c ->
                Arrays.stream(blocks)
                    .mapToLong(block -> ByteBuffer.wrap(block).getLong(c) >>> 24)
                    .toArray())
        .toList();
  }

  private static Verdict locate(ReedSolomonCode code, List<long[]> chunks) {
    return ErrorLocator.of(code, IntStream.range(0, code.length()).boxed().toList(), List.of())
        .locate(chunks);
  }

  private static Set<Integer> some(Random random, int count, int of) {
    return random.ints(0, of).distinct().limit(count).boxed().collect(Collectors.toSet());
  }

  @Property(seed = "1", tries = 300)
  void independentErrorsAreLocatedUpToOneBelowTheSparesAndNoSoundBlockIsBlamed(
      @ForAll Random random) {
    ReedSolomonCode code = CODES.get(random.nextInt(CODES.size()));
    int spares = code.length() - code.dimension();
    Set<Integer> wrong = some(random, random.nextInt(spares + 2), code.length());
    List<long[]> chunks = sound(code, 4);
    chunks.forEach(prints -> wrong.forEach(i -> prints[i] ^= random.nextLong() >>> 24));
    assertThat(locate(code, chunks))
        .isEqualTo(wrong.size() < spares ? new Verdict(wrong, false) : new Verdict(Set.of(), true));
  }

  /** A block that was rebuilt from a wrong one has a multiple of the same error. */
  @Property(seed = "1", tries = 300)
  void relatedErrorsAreLocatedUpToHalfTheSparesAndThenHaveTwoReadings(@ForAll Random random) {
    ReedSolomonCode code = CODES.get(random.nextInt(CODES.size()));
    int spares = code.length() - code.dimension();
    Set<Integer> wrong = some(random, 1 + random.nextInt((spares + 1) / 2), code.length());
    List<long[]> chunks = sound(code, 2);
    wrong.forEach(i -> chunks.get(1)[i] ^= (1L + random.nextInt(255)) << 16);
    assertThat(locate(code, chunks))
        .isEqualTo(
            2 * wrong.size() <= spares ? new Verdict(wrong, false) : new Verdict(Set.of(), true));
  }

  @Test
  void blocksThatAreWrongInDifferentChunksAreAllLocated() {
    List<long[]> chunks = sound(CODES.get(0), 4);
    IntStream.range(0, 3).forEach(i -> chunks.get(i)[i] ^= 0x0102030405L);
    assertThat(locate(CODES.get(0), chunks)).isEqualTo(new Verdict(Set.of(0, 1, 2), false));
  }

  @Test
  void xorShowsAWrongBlockButNotWhich() {
    ErrorLocator xor = ErrorLocator.ofXor(List.of(0, 1, 2));
    assertThat(xor.locate(List.of(new long[] {5, 3, 6}))).isEqualTo(new Verdict(Set.of(), false));
    assertThat(xor.locate(List.of(new long[] {5, 3, 7}))).isEqualTo(new Verdict(Set.of(), true));
  }
}
