package io.spoor.internal.policy.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.policy.pacing.Need.Kind;
import io.spoor.internal.policy.pacing.Need.Shape;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NeedTest {
  private static final int CELL = 1 << 20;
  private static final List<Shape> HADOOPS =
      List.of(
          new Shape(6, 3, CELL),
          new Shape(3, 2, CELL),
          new Shape(10, 4, CELL),
          new Shape(2, 1, CELL));

  @Test
  void everyLossOfEveryPolicyAndLengthIsRecognised() {
    for (Shape shape : HADOOPS) {
      for (long bytes : new long[] {1, CELL, CELL + 1, 3 * CELL, 5 * CELL, 7 * CELL, 1L << 33}) {
        for (int lost = 1; lost <= shape.parity(); lost++) {
          int spare = shape.parity() - lost;
          Kind kind = spare == 0 ? Kind.NO_SPARE : lost == 1 ? Kind.ONE_LOST : Kind.SEVERAL_LOST;
          assertThat(Need.of(shape.blocks(bytes) - lost, 0, lost, bytes, HADOOPS))
              .as("%s, %d bytes, %d lost", shape, bytes, lost)
              .isEqualTo(new Need(kind, spare, lost));
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "one leaves, 8, 1, 1, MAYBE_COPY",
    "two leave, 7, 2, 2, MAYBE_COPY",
    "one leaves and one is lost, 7, 1, 1, ONE_LOST",
    "one leaves and two are lost, 6, 1, 2, NO_SPARE",
    "all are there but want another rack, 9, 0, 1, MAYBE_COPY",
    "three are lost and one has two copies, 7, 0, 3, NO_SPARE",
    "no policy fits, 1, 0, 1, NO_SPARE"
  })
  void aFullGroupOfSixAndThree(String what, int live, int away, int wanted, Kind kind) {
    assertThat(Need.of(live, away, wanted, 600L * CELL, HADOOPS).kind()).as(what).isEqualTo(kind);
  }

  @ParameterizedTest
  @CsvSource({
    "one is lost, 8, 0, 1, true",
    "one leaves, 8, 1, 1, true",
    "all are there but want another rack, 9, 0, 1, true",
    "two are lost, 7, 0, 2, false",
    "two leave or were copied before two were lost, 7, 2, 2, false",
    "one leaves and one is lost, 7, 1, 1, false",
    "one is lost of RS-3-2, 4, 0, 1, false",
    "two are lost of RS-10-4, 12, 0, 2, false"
  })
  void onlyOneLossWithTwoToSpareIsMild(String what, int live, int away, int wanted, boolean mild) {
    assertThat(Need.of(live, away, wanted, 600L * CELL, HADOOPS).isMild()).as(what).isEqualTo(mild);
  }

  @Test
  void ofTwoPoliciesThatFitTheWeakerCounts() {
    List<Shape> alike = List.of(new Shape(6, 3, CELL), new Shape(7, 2, CELL));
    assertThat(Need.of(7, 0, 2, 600L * CELL, alike).kind()).isEqualTo(Kind.NO_SPARE);
  }
}
