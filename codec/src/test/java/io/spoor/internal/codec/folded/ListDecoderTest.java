package io.spoor.internal.codec.folded;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.codec.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListDecoderTest {
  private final Random random = new Random(1);

  private int[] word(FoldedCode code) {
    int[] f = random.ints((long) code.dataBlocks() * code.fold(), 0, 256).toArray();
    return IntStream.range(0, code.blocks() * code.fold())
        .map(i -> Field.GF256.evaluate(f, Field.GF256.power(2, i)))
        .toArray();
  }

  @ParameterizedTest
  @CsvSource({
    "15,5,0,7",
    "15,5,2,5",
    "15,5,10,0",
    "12,3,0,6",
    "20,4,0,11",
    "14,10,0,2",
    "200,100,0,50"
  })
  void findsTheWordUpToItsRadius(int n, int k, int absent, int radius) {
    FoldedCode code = FoldedCode.of(n, k);
    assertThat(code.radius(n - absent)).isEqualTo(radius);
    for (int round = 0; round < 12; round++) {
      List<Integer> blocks = new ArrayList<>(IntStream.range(0, n).boxed().toList());
      Collections.shuffle(blocks, random);
      List<Integer> present = blocks.subList(0, n - absent);
      int wrong = round < 8 ? radius : random.nextInt(radius + 1);
      int[] word = word(code);
      int[] received = word.clone();
      for (int block : present.subList(0, wrong)) {
        for (int i = 0; i < (round % 2 == 0 ? code.fold() : 1); i++) {
          received[block * code.fold() + i] ^= 1 + random.nextInt(255);
        }
      }
      assertThat(ListDecoder.decode(code, received, present))
          .contains(present.subList(wrong, present.size()));
    }
  }

  @Test
  void listsBothWordsWhenTwoAreNear() {
    FoldedCode code = FoldedCode.of(12, 3);
    int[] first = word(code);
    int[] second = word(code);
    int[] received =
        IntStream.range(0, first.length)
            .map(i -> i < 6 * code.fold() ? first[i] : second[i])
            .toArray();
    assertThat(ListDecoder.decode(code, received, IntStream.range(0, 12).boxed().toList()))
        .containsExactlyInAnyOrder(List.of(0, 1, 2, 3, 4, 5), List.of(6, 7, 8, 9, 10, 11));
  }

  @Test
  void listsNothingForNoise() {
    FoldedCode code = FoldedCode.of(15, 5);
    assertThat(
            ListDecoder.decode(
                code,
                random.ints(15L * code.fold(), 0, 256).toArray(),
                IntStream.range(0, 15).boxed().toList()))
        .isEmpty();
  }
}
