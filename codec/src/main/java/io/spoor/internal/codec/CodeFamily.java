package io.spoor.internal.codec;

import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/** The codes over bytes behind each HDFS codec name. Each one is a stored format. */
public enum CodeFamily {
  /** Hadoop's {@code rs}: parity i is the sum of data j / (i XOR j). */
  RS("rs"),

  /** Hadoop's {@code rs-legacy}: the word, parity first, is a polynomial with roots 1, 2, 4, ... */
  RS_LEGACY("rs-legacy"),

  /** Plain Reed-Solomon on 1, b, ... b^14, 0 with b = 152: the elements of GF(16). */
  BRS("brs");

  private final String codecName;

  CodeFamily(String codecName) {
    this.codecName = codecName;
  }

  /** Returns the family of an HDFS codec name, given in any letter case. */
  public static Optional<CodeFamily> named(String codecName) {
    return Arrays.stream(values()).filter(f -> f.codecName.equalsIgnoreCase(codecName)).findAny();
  }

  /** Returns the name by which HDFS knows the codec. */
  public String codecName() {
    return codecName;
  }

  public ReedSolomonCode code(int data, int parity) {
    int longest = this == BRS ? 16 : this == RS ? 256 : 255;
    if (data < 1 || parity < 1 || parity > longest - data) {
      throw new IllegalArgumentException(
          "%s needs at least one data and one parity block and at most %d in all, not %d and %d"
              .formatted(codecName, longest, data, parity));
    }
    return switch (this) {
      case RS -> cauchy(data, data + parity);
      case RS_LEGACY -> cyclic(data, data + parity);
      case BRS -> subfield(data, data + parity);
    };
  }

  private static ReedSolomonCode subfield(int data, int length) {
    Field field = Field.GF256;
    int[] points = new int[length];
    Arrays.setAll(points, i -> i == 15 ? 0 : field.power(field.generator(16), i));
    return ReedSolomonCode.on(field, data, points);
  }

  /** The code whose check multipliers are all 1, with the parity on the first powers of 2. */
  private static ReedSolomonCode cyclic(int data, int length) {
    Field field = Field.GF256;
    int[] points = new int[length];
    Arrays.setAll(points, i -> field.power(2, (i + length - data) % length));
    ReedSolomonCode plain = ReedSolomonCode.on(field, data, points);
    return new ReedSolomonCode(
        field, data, points, IntStream.range(0, length).map(plain::checkMultiplier).toArray());
  }

  /** c[i] = f(i) / (product of i XOR j over the other data positions j). */
  private static ReedSolomonCode cauchy(int data, int length) {
    Field field = Field.GF256;
    int[] multipliers = new int[length];
    Arrays.setAll(
        multipliers,
        i -> IntStream.range(0, data).filter(j -> j != i).map(j -> i ^ j).reduce(1, field::divide));
    return new ReedSolomonCode(field, data, IntStream.range(0, length).toArray(), multipliers);
  }
}
