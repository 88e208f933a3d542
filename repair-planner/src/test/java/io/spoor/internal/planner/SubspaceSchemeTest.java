package io.spoor.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.ReedSolomonCode;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubspaceSchemeTest {
  private static final Field FIELD = Field.GF256;

  private static RepairCase lose(ReedSolomonCode code, int count) {
    return RepairCase.of(code, IntStream.range(0, count).boxed().toList(), List.of());
  }

  @ParameterizedTest
  @CsvSource({
    "RS,6,3,1,49",
    "RS,10,4,2,78",
    "BRS,10,4,2,52",
    "BRS,6,3,1,42",
    "RS_LEGACY,6,3,1,49",
    "RS,128,128,7,255"
  })
  void costsWhatTheFormulaSays(CodeFamily family, int k, int m, int dimension, int bits) {
    // Hadoop's own points lie in no subfield, except where they are only 0 and 1.
    RepairCase repair = lose(family.code(k, m), 1);
    assertThat(SubspaceScheme.largestDimension(repair)).isEqualTo(dimension);
    assertThat(
            Stripe.of(repair.reedSolomon()).repair(SubspaceScheme.of(repair, dimension).compile()))
        .isEqualTo(bits);
  }

  /** A helper at a root of g(x) sends nothing, which Table 1 does not deduct. */
  private static int asInTheTable(Stripe stripe, Scheme scheme, int dimension) {
    Plan plan = scheme.compile();
    int silent = SubspaceScheme.helpers(scheme.repair(), dimension) - plan.projections().size();
    assertThat(silent).isBetween(0, scheme.repair().lost().size() - 1);
    return stripe.repair(plan) + silent * (8 - dimension);
  }

  /** Example 1 of the paper on weighted sums, with its GF(16) inside the bytes. */
  @Test
  void reproducesExample1() {
    int alpha = FIELD.generator(16);
    assertThat(FIELD.power(alpha, 4)).isEqualTo(alpha ^ 1);
    int b = FIELD.power(alpha, 2) ^ alpha;
    int c = 1 ^ b;
    int[] points = IntStream.range(-1, 15).map(i -> i < 0 ? 0 : FIELD.power(alpha, i)).toArray();
    RepairCase repair = lose(ReedSolomonCode.on(FIELD, 8, points), 2).withWeights(List.of(1, 1));
    Scheme scheme = traceScheme(repair, 4);

    int[][] sigma = {
      {0, 0, 1, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1}, {b, c, c, b, 1, 0, 1, c, 1, 1, b, b, 0, c}
    };
    int[] tau = {1, 1, 1, 1, 0, 1, c, 1, 1, 0, b, 1, c, b};
    int[] traces = new int[2];
    for (int i = 0; i < 2; i++) {
      for (int j = 0; j < 14; j++) {
        int term =
            FIELD.trace(
                FIELD.multiply(scheme.checks().get(i, j + 2), FIELD.power(points[j + 2], 7)),
                16,
                4);
        assertThat(term).isEqualTo(FIELD.multiply(sigma[i][j], tau[j]));
        traces[i] ^= term;
      }
    }
    assertThat(traces).containsExactly(0, 1);
    // A byte is two symbols, at 28 bits each where conventional repair takes 32.
    assertThat(Stripe.of(repair.reedSolomon()).repair(scheme.compile())).isEqualTo(2 * 28);
  }

  /**
   * Table 1 of that paper. For l = 11 it prints an integral bound of 139; its formula gives 138.
   */
  @ParameterizedTest
  @CsvSource({
    "79,632,632,2,2",
    "40,632,632,64,80",
    "11,632,630,117,138",
    "5,616,564,128,150",
    "4,556,535,130,152",
    "2,410,410,134,156"
  })
  void reproducesTable1(int losses, int scheme1, int scheme2, int fractional, int integral) {
    ReedSolomonCode code = ReedSolomonCode.on(FIELD, 79, IntStream.range(0, 256).toArray());
    RepairCase repair =
        lose(code, losses).withWeights(new Random(losses).ints(losses, 1, 256).boxed().toList());
    Stripe stripe = Stripe.of(code);
    int cheapestTrace =
        IntStream.of(2, 4, 16, 256)
            .filter(
                q ->
                    SubspaceScheme.helpers(repair, 8 - Integer.numberOfTrailingZeros(q))
                        <= 256 - losses)
            .map(
                q ->
                    asInTheTable(
                        stripe, traceScheme(repair, q), 8 - Integer.numberOfTrailingZeros(q)))
            .min()
            .orElseThrow();
    assertThat(cheapestTrace).isEqualTo(scheme1);
    int dimension = SubspaceScheme.cheapestDimension(repair);
    assertThat(asInTheTable(stripe, SubspaceScheme.of(repair, dimension), dimension))
        .isEqualTo(scheme2);
    Bounds bounds = Bounds.of(repair);
    assertThat(bounds.integral()).isEqualTo(integral);
    // The table rounds this row to the nearest bit; a bound may be rounded up.
    assertThat(bounds.fractional()).isBetween(fractional, fractional + 1);
  }

  @ParameterizedTest
  @CsvSource({"4,1,6", "4,2,4", "4,3,2", "16,1,4", "2,3,5"})
  void worksOverEverySubfield(int subfield, int dimension, int bitsEach) {
    RepairCase repair = lose(CodeFamily.RS.code(20, 140), 2).withWeights(List.of(9, 200));
    Plan plan = over(repair, subfield, dimension).compile();
    assertThat(plan.projections()).extracting(Projection::bits).containsOnly(bitsEach);
    assertThat(Stripe.of(repair.reedSolomon()).repair(plan))
        .isGreaterThanOrEqualTo(Bounds.of(repair).best());
  }

  @Test
  void knowsTheCutSetBound() {
    assertThat(Bounds.of(lose(CodeFamily.RS.code(10, 4), 1)).cutSet()).isEqualTo(26);
    assertThat(Bounds.of(lose(CodeFamily.RS.code(10, 4), 2)).cutSet()).isEqualTo(48);
    assertThat(Bounds.of(lose(CodeFamily.RS.code(10, 4), 4)).cutSet()).isEqualTo(80);
  }

  @Test
  void saysWhatIsMissing() {
    RepairCase repair = lose(CodeFamily.RS.code(6, 3), 1);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SubspaceScheme.of(repair, 2))
        .withMessageContaining("needs 9 helpers");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> over(repair, 8, 1))
        .withMessageContaining("no subfield");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> SubspaceScheme.of(lose(repair.reedSolomon(), 2), 0))
        .withMessageContaining("weights");
  }

  /** Scheme 1 of the paper: W is the kernel of the trace down to a subfield. */
  private static Scheme traceScheme(RepairCase repair, int subfield) {
    int order = Bytes.pointField(repair.reedSolomon());
    return SubspaceScheme.build(
        repair,
        Bytes.basis(
            Arrays.stream(Bytes.elements(order))
                .filter(y -> FIELD.trace(y, order, subfield) == 0)
                .toArray()));
  }

  /** Scheme 2 of the paper: W has this dimension over a subfield. */
  private static Scheme over(RepairCase repair, int subfield, int dimension) {
    int[] basis = Bytes.basisOver(Bytes.pointField(repair.reedSolomon()), subfield);
    return SubspaceScheme.build(
        repair, Bytes.products(Arrays.copyOf(basis, dimension), Bytes.basisOver(subfield, 2)));
  }
}
