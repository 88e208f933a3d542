package io.spoor.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class ReedSolomonCodeTest {
  @Test
  void rsParityIsTheCauchyMatrix() {
    Matrix generator = CodeFamily.RS.code(10, 4).generator();
    assertThat(generator)
        .isEqualTo(
            Matrix.of(
                Field.GF256,
                10,
                14,
                (j, i) -> i >= 10 ? Field.GF256.divide(1, i ^ j) : i == j ? 1 : 0));
  }

  @Property(seed = "1", tries = 200)
  void checksVanishAndAnyKPositionsRecover(@ForAll long seed) {
    Random random = new Random(seed);
    Field field = Field.of(new int[] {8, 16, 64, 256}[random.nextInt(4)]);
    int n = 2 + random.nextInt(6);
    int k = 1 + random.nextInt(n - 1);
    int[] points = random.ints(0, field.order()).distinct().limit(n).toArray();
    ReedSolomonCode code =
        new ReedSolomonCode(field, k, points, random.ints(n, 1, field.order()).toArray());
    Matrix generator = code.generator();

    Matrix checks =
        Matrix.of(
            field,
            n,
            n - k,
            (i, e) -> field.multiply(code.checkMultiplier(i), field.power(points[i], e)));
    assertThat(generator.times(checks).rank()).isZero();
    assertThat(checks.rank()).isEqualTo(n - k);

    int[] sources = random.ints(0, n).distinct().limit(k).toArray();
    assertThat(code.recovery(sources, IntStream.range(0, n).toArray()))
        .isEqualTo(generator.select(sources).inverse().times(generator));
  }

  @Test
  void refusesImpossibleCodesAndRequests() {
    assertThatIllegalArgumentException().isThrownBy(() -> CodeFamily.RS.code(0, 3));
    assertThatIllegalArgumentException().isThrownBy(() -> CodeFamily.RS.code(250, 7));
    assertThatIllegalArgumentException().isThrownBy(() -> ReedSolomonCode.on(Field.GF256, 1, 5, 5));
    ReedSolomonCode code = CodeFamily.RS.code(2, 2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> code.recovery(new int[] {1, 1}, new int[] {0}));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> code.recovery(new int[] {1, 2}, new int[] {4}));
    assertThatIllegalArgumentException().isThrownBy(() -> code.generator().select(1, 1).inverse());
  }
}
