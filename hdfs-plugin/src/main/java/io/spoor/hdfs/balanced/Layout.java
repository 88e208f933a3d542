package io.spoor.hdfs.balanced;

import io.spoor.hdfs.internal.config.Policies;
import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.codec.kernel.Transform;
import io.spoor.internal.policy.EcPolicy;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ECSchema;

/**
 * The stored format of a balanced file. Version 2 is version 1 with a {@link Trailer}.
 *
 * <p>Each full stripe of k cells is replaced by the first k cells of its balanced codeword, so that
 * the policy's parity is the rest of that word. A last, partial stripe is stored as it is. The mark
 * reads {@code VERSION CODEC K M CELL_SIZE LENGTH}, with {@code open} for the length until the file
 * closes.
 */
final class Layout {
  static final String ATTRIBUTE = "user.spoor.balanced";
  static final String VERSION = "2";
  static final String FIRST_VERSION = "1";
  static final String OPEN = "open";

  private final EcPolicy policy;
  private final BalancedCode code;
  private final int[] data;

  private Layout(EcPolicy policy) {
    this.policy = policy;
    code = BalancedCode.of(policy.code());
    data = IntStream.range(0, policy.data()).toArray();
  }

  /** Returns the layout for a policy that has one. */
  static Optional<Layout> of(ErasureCodingPolicy policy) {
    return Policies.of(policy)
        .filter(ours -> ours.family() != CodeFamily.RS_LEGACY)
        .map(Layout::new);
  }

  /** Returns the layout that a mark names, if it is well-formed. */
  static Optional<Layout> ofMark(String mark) {
    String[] words = mark.split(" ", -1);
    try {
      return words.length < 5
          ? Optional.empty()
          : of(
              new ErasureCodingPolicy(
                  new ECSchema(words[1], Integer.parseInt(words[2]), Integer.parseInt(words[3])),
                  Integer.parseInt(words[4])));
    } catch (IllegalArgumentException e) {
      return Optional.empty();
    }
  }

  EcPolicy policy() {
    return policy;
  }

  String mark(String version, String length) {
    return String.format(
        Locale.ROOT,
        "%s %s %d %d %d %s",
        version,
        policy.family().codecName(),
        policy.data(),
        policy.parity(),
        policy.cellSize(),
        length);
  }

  int cells() {
    return policy.data();
  }

  int cellSize() {
    return policy.cellSize();
  }

  int stripeSize() {
    return Math.multiplyExact(cells(), cellSize());
  }

  Program encoding() {
    return Kernel.best().compile(Transform.of(code.generator().select(data)));
  }

  Program decoding() {
    return Kernel.best().compile(Transform.of(code.decoding(data)));
  }

  /** Returns the program that gives one cell of the message. */
  Program decoding(int cell) {
    return Kernel.best().compile(Transform.of(code.decoding(data).select(cell)));
  }

  /** Cuts an array into k equal parts. */
  ByteBuffer[] split(byte[] stripe) {
    int size = stripe.length / cells();
    return Arrays.stream(data)
        .mapToObj(i -> ByteBuffer.wrap(stripe, i * size, size))
        .toArray(ByteBuffer[]::new);
  }
}
