package io.spoor.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BalancedCodeTest {
  /** The construction of Halbawi, Liu and Hassibi, in any arithmetic. The points are a^i. */
  private static String paper(
      int[] points, int k, IntBinaryOperator minus, IntBinaryOperator times) {
    int n = points.length;
    int g = BigInteger.valueOf(n).gcd(BigInteger.valueOf(k)).intValue();
    IntUnaryOperator p =
        x -> IntStream.range(0, k - 1).map(i -> minus.applyAsInt(x, points[i])).reduce(1, times);
    return Arrays.deepToString(
        IntStream.range(0, n)
            .filter(j -> j % (n / g) < k / g)
            .mapToObj(
                j ->
                    Arrays.stream(points)
                        .map(
                            x ->
                                p.applyAsInt(
                                    times.applyAsInt(points[Math.floorMod(j - (n - k + 1), n)], x)))
                        .toArray())
            .toArray());
  }

  @Test
  void theOracleReproducesThePapersExampleOverGf7() {
    assertThat(
            paper(
                new int[] {1, 3, 2, 6, 4, 5},
                4,
                (a, b) -> Math.floorMod(a - b, 7),
                (a, b) -> a * b % 7))
        .isEqualTo(
            "[[4, 6, 3, 0, 0, 0], [6, 3, 0, 0, 0, 4], [0, 0, 0, 4, 6, 3], [0, 0, 4, 6, 3, 0]]");
  }

  private static void assertBalanced(ReedSolomonCode code) {
    BalancedCode balanced = BalancedCode.of(code);
    int n = code.length();
    int k = code.dimension();
    int[] data = IntStream.range(0, k).toArray();
    for (int row : data) {
      assertThat(balanced.positionsOf(row)).hasSize(n - k + 1);
    }
    IntSummaryStatistics weights =
        IntStream.range(0, n).map(i -> balanced.inputsOf(i).length).summaryStatistics();
    assertThat(weights.getMax() - weights.getMin()).isLessThanOrEqualTo(1);
    // Full rank, and the very same words as the systematic form.
    assertThat(balanced.decoding(data).times(balanced.generator())).isEqualTo(code.generator());
  }

  @ParameterizedTest
  @CsvSource({"16,6", "16,10", "64,28", "64,36", "256,51"})
  void cyclicCodesAreThePapers(int order, int k) {
    Field field = Field.of(order);
    int[] points =
        IntStream.range(0, order - 1).map(i -> field.power(field.generator(order), i)).toArray();
    assertThat(k * (order - k) % (order - 1)).isZero();
    ReedSolomonCode code = ReedSolomonCode.on(field, k, points);
    assertBalanced(code);
    assertThat(BalancedCode.of(code).generator())
        .hasToString(paper(points, k, (a, b) -> a ^ b, field::multiply));
  }

  @Test
  void brsOfLength15IsThePapersCyclicCode() {
    ReedSolomonCode code = CodeFamily.BRS.code(10, 5);
    assertThat(code.point(1)).isEqualTo(152);
    assertThat(CodeFamily.BRS.code(10, 6).point(15)).isZero();
    BalancedCode balanced = BalancedCode.of(code);
    // Masks 0, 1, 3, 4, ...: the window of six ones moves left by that much.
    assertThat(balanced.positionsOf(0)).containsExactly(0, 1, 2, 3, 4, 5);
    assertThat(balanced.positionsOf(2)).containsExactly(0, 1, 2, 12, 13, 14);
    assertThat(IntStream.range(0, 15).map(i -> balanced.inputsOf(i).length)).containsOnly(4);
  }

  /** The digests pin stored formats: they must never change. */
  @ParameterizedTest
  @CsvSource({
    "BRS,73cea6dd166421510043c1dcfcba75005d62d200,e5687e40b67ca4780b126e0139d4786cf677923e",
    "RS,79571c38f0db6c22725d7e11d4d7a45f29447398,33be2eed9b9860c1c65fa67d4a73aa1f61c706e0"
  })
  void everyShapeThatHdfsAllowsIsBalancedAndPinned(
      CodeFamily family, String systematic, String balanced) throws Exception {
    MessageDigest systematics = MessageDigest.getInstance("SHA-1");
    MessageDigest generators = MessageDigest.getInstance("SHA-1");
    for (int n = 2; n <= 16; n++) {
      for (int k = 1; k < n; k++) {
        ReedSolomonCode code = family.code(k, n - k);
        assertBalanced(code);
        systematics.update(code.generator().toString().getBytes(StandardCharsets.US_ASCII));
        generators.update(
            BalancedCode.of(code).generator().toString().getBytes(StandardCharsets.US_ASCII));
      }
    }
    assertThat(
            List.of(
                HexFormat.of().formatHex(systematics.digest()),
                HexFormat.of().formatHex(generators.digest())))
        .containsExactly(systematic, balanced);
  }
}
