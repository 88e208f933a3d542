package io.spoor.internal.codec.curve;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CurveTest {
  private static Curve curve(String kind, int size) {
    return kind.equals("tower") ? new Tower(size) : new Hermitian(Field.of(size));
  }

  /**
   * Hermitian: r^3 points, genus r(r - 1)/2. Tower: 3 * 4^level points, genus (4 - 1)^2 and (16 -
   * 1)(4 - 1).
   */
  @ParameterizedTest
  @CsvSource({
    "hermitian,4,8,1",
    "hermitian,16,64,6",
    "hermitian,64,512,28",
    "hermitian,256,4096,120",
    "tower,1,12,0",
    "tower,2,48,9",
    "tower,3,192,45"
  })
  void pointsGenusAndDimensionsMatchTheFormulas(String kind, int size, int points, int genus) {
    Curve curve = curve(kind, size);
    assertThat(curve.points()).isEqualTo(points);
    assertThat(curve.genus()).isEqualTo(genus);
    for (int order : new int[] {2 * genus, Math.min(points - 1, 2 * genus + 40)}) {
      assertThat(rank(curve.functions(order))).as("Riemann-Roch").isEqualTo(order + 1 - genus);
    }
  }

  private static int rank(List<CurveFunction> functions) {
    return Matrix.of(
            functions.get(0).field(),
            functions.size(),
            functions.get(0).values().size(),
            (row, i) -> functions.get(row).at(i))
        .rank();
  }

  /**
   * Pellikaan, Stichtenoth and Torres: 4 times the orders of the level below, and all from 48 on.
   */
  @Test
  void theTowerHasItsKnownPoleOrders() {
    assertThat(new Tower(2).functions(14))
        .extracting(CurveFunction::order)
        .containsExactly(0, 4, 8, 12, 13, 14);
    assertThat(new Tower(3).functions(51))
        .extracting(CurveFunction::order)
        .containsExactly(0, 16, 32, 48, 49, 50, 51);
  }

  /** A function with a stray pole would have a product outside the space of its order. */
  @ParameterizedTest
  @CsvSource({"hermitian,16", "tower,2", "tower,3"})
  void productsHaveTheSumOfTheOrders(String kind, int size) {
    Curve curve = curve(kind, size);
    for (CurveFunction a : curve.generators()) {
      for (CurveFunction b : curve.generators()) {
        List<CurveFunction> space = curve.functions(a.order() + b.order());
        assertThat(rank(Stream.concat(space.stream(), Stream.of(a.times(b))).toList()))
            .isEqualTo(space.size());
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "hermitian,4,8,4,3",
    "hermitian,16,64,40,18",
    "hermitian,16,30,10,14",
    "tower,2,48,24,15",
    "tower,3,192,96,51",
    "tower,1,12,6,6"
  })
  void survivesTheLossesItPromises(String kind, int size, int n, int k, int sure) {
    CurveCode code = new CurveCode(curve(kind, size), n, k);
    assertThat(code.sureLosses()).isEqualTo(sure);
    List<Integer> positions = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    Random random = new Random(n);
    for (int round = 0; round < 20; round++) {
      assertThat(code.informationSet(positions.subList(sure, n))).isPresent();
      Collections.shuffle(positions, random);
    }
  }

  @Test
  void moreThanKSurvivorsMayNotSuffice() {
    CurveCode code = new CurveCode(new Hermitian(Field.of(16)), 64, 40);
    // A polynomial of degree 11 in x has pole order 44, and is zero at all 44 of these points.
    List<Integer> survivors =
        IntStream.range(0, 64).filter(i -> code.point(i) < 44).boxed().toList();
    assertThat(code.informationSet(survivors)).isEmpty();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new CurveCode(code.curve(), 64, 58))
        .withMessageContaining("up to 57");
  }
}
