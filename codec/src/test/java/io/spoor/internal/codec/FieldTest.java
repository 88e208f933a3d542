package io.spoor.internal.codec;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FieldTest {
  /** Shift-and-add modulo 0x11D, sharing nothing with the tables. */
  private static int slowProduct(int a, int b) {
    int product = 0;
    for (int bit = 7; bit >= 0; bit--) {
      product = (product << 1) ^ (product >= 128 ? 0x11D : 0) ^ ((b >> bit & 1) * a);
    }
    return product;
  }

  @Test
  void bytesMultiplyModuloHadoopsPolynomial() {
    for (int a = 0; a < 256; a++) {
      for (int b = 0; b < 256; b++) {
        assertThat(Field.GF256.multiply(a, b)).isEqualTo(slowProduct(a, b));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 8, 16, 32, 64, 128, 256})
  void obeysTheFieldAxioms(int order) {
    Field field = Field.of(order);
    Random random = new Random(order);
    for (int i = 0; i < 2000; i++) {
      int a = random.nextInt(order);
      int b = random.nextInt(order);
      int c = 1 + random.nextInt(order - 1);
      assertThat(field.multiply(a ^ b, c)).isEqualTo(field.multiply(a, c) ^ field.multiply(b, c));

      assertThat(field.divide(field.multiply(a, c), c)).isEqualTo(a);
      assertThat(field.power(a, order)).isEqualTo(a);
      assertThat(field.multiply(c, field.power(c, -1))).isOne();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 4, 16, 256})
  void traceCoversTheSubfieldEvenly(int size) {
    Map<Integer, Long> counts =
        IntStream.range(0, 256)
            .boxed()
            .collect(
                Collectors.groupingBy(a -> Field.GF256.trace(a, 256, size), Collectors.counting()));
    assertThat(counts).hasSize(size);
    assertThat(counts.values()).containsOnly(256L / size);
    assertThat(counts.keySet()).allMatch(a -> Field.GF256.power(a, size) == a);
  }

  @ParameterizedTest
  @ValueSource(
      ints = {Integer.MIN_VALUE, -4, 0, 1, 6, 7, 100, 512, 65537, 131072, Integer.MAX_VALUE})
  void refusesOtherOrders(int order) {
    assertThatIllegalArgumentException().isThrownBy(() -> Field.of(order));
  }

  @Test
  void refusesWhatDoesNotExist() {
    assertThatIllegalArgumentException().isThrownBy(() -> Field.GF256.generator(8));
    assertThatThrownBy(() -> Field.GF256.divide(1, 0)).isInstanceOf(ArithmeticException.class);
    assertThatThrownBy(() -> Field.GF256.power(0, -1)).isInstanceOf(ArithmeticException.class);
  }
}
