package io.spoor.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.LinearCode;
import io.spoor.internal.codec.curve.Curve;
import io.spoor.internal.codec.curve.CurveCode;
import io.spoor.internal.codec.curve.CurveFunction;
import io.spoor.internal.codec.curve.Hermitian;
import io.spoor.internal.codec.curve.Tower;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CurveSchemeTest {
  /**
   * Encodes bytes, repairs one block through the kernel, and returns the bits sent for a symbol.
   */
  private static int run(Scheme scheme) {
    LinearCode code = scheme.repair().code();
    int width = code.field().bits();
    return Stripe.encoded(code).repair(scheme.compile()) / (8 / width);
  }

  @Test
  void example47RebuildsASymbolFrom1533Bits() {
    CurveCode code = new CurveCode(new Hermitian(Field.of(64)), 512, 448);
    assertThat(code.degree()).isEqualTo(475);
    RepairCase repair = RepairCase.of(code, List.of(300), List.of());
    assertThat(run(level(repair, 3))).isEqualTo(1533);
    assertThat(run(CurveScheme.cheapest(repair))).isLessThan(1533);
    assertThatIllegalArgumentException().isThrownBy(() -> level(repair, 4).compile());
  }

  @Test
  void theorem46GoesPastTheorem45() {
    // Here m + 3 (r + 1) is past the 63 helpers, but within n + r (r - 1) - 2.
    RepairCase repair =
        RepairCase.of(new CurveCode(new Hermitian(Field.of(16)), 64, 54), List.of(9), List.of());
    assertThat(run(level(repair, 2))).isEqualTo(63 * 2);
  }

  /**
   * The step is the pole order that each theorem allows h; only Theorem 3.3 allows it more zeros.
   */
  @ParameterizedTest
  @CsvSource({
    "line,256,40,20,1",
    "line,16,16,6,1",
    "hermitian,4,8,3,3",
    "hermitian,16,64,20,5",
    "hermitian,16,50,20,5",
    "hermitian,256,200,20,17",
    "tower,2,48,12,10",
    "tower,3,192,50,46"
  })
  void anyHelpersStayWithinTheTheorems(String kind, int size, int n, int k, int step) {
    Curve curve =
        kind.equals("tower")
            ? new Tower(size)
            : kind.equals("line") ? new Line(Field.of(size)) : new Hermitian(Field.of(size));
    CurveCode code = new CurveCode(curve, n, k);
    int width = code.field().bits();
    int stray = kind.equals("tower") ? curve.genus() : 0;
    Random random = new Random(n);
    List<Integer> positions = new ArrayList<>(IntStream.range(0, n).boxed().toList());
    int dimension = 0;
    for (;
        dimension < width && code.degree() + 1 + ((1 << dimension) - 1) * step < n;
        dimension++) {
      int helpers = code.degree() + 1 + ((1 << dimension) - 1) * step;
      for (int round = 0; round < 4; round++) {
        Collections.shuffle(positions, random);
        RepairCase repair =
            RepairCase.of(code, positions.subList(0, 1), positions.subList(1 + helpers, n));
        int bits =
            run(
                CurveScheme.of(repair, CurveScheme.vanishing(repair).get(0), dimension)
                    .orElseThrow());
        assertThat(bits).isLessThanOrEqualTo(helpers * width - (helpers - stray) * dimension);
        assertThat(run(CurveScheme.cheapest(repair)))
            .isLessThanOrEqualTo(Math.min(bits, k * width));
      }
    }
    assertThat(dimension).isGreaterThan(1);
  }

  @Test
  void refusesHelpersThatDoNotSuffice() {
    CurveCode code = new CurveCode(new Hermitian(Field.of(16)), 64, 40);
    List<Integer> away = IntStream.range(0, 64).filter(i -> code.point(i) >= 44).boxed().toList();
    assertThatIllegalArgumentException()
        .isThrownBy(
            () ->
                CurveScheme.cheapest(RepairCase.of(code, away.subList(0, 1), away.subList(1, 20))))
        .withMessageContaining("any 46 would");
  }

  /** Theorem 4.6: on a Hermitian curve, the plain sum of all positions is a check. */
  private static Scheme level(RepairCase repair, int dimension) {
    int[] ones = new int[repair.code().length()];
    Arrays.fill(ones, 1);
    return CurveScheme.build(repair, CurveScheme.vanishing(repair).get(0), dimension, ones);
  }

  /** The line, whose codes are Reed-Solomon codes. */
  private record Line(Field field) implements Curve {
    @Override
    public CurveFunction x() {
      return new CurveFunction(field, 1, IntStream.range(0, field.order()).boxed().toList());
    }

    @Override
    public List<CurveFunction> generators() {
      return List.of(new CurveFunction(field, 0, Collections.nCopies(field.order(), 1)));
    }
  }
}
