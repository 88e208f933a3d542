package io.spoor.internal.codec.kernel;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.codec.Sha256;
import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * A random GF(256)-linear map from a chunk to five bytes. Being linear, it takes the chunks of a
 * sound stripe to five codewords. Not safe for many threads.
 *
 * <p>There are three stages. The first two cut their input into 64 slices and keep 5 random
 * combinations; the third takes 5 random combinations of single bytes. A stage maps a non-zero
 * input to zero with chance 2^-40 at most, so a change goes unseen with chance below 2^-38. The
 * coefficients are SHA-256 of the seed and a counter. All of this is part of the wire protocol.
 */
public final class Fingerprint {
  /** The size of a fingerprint. */
  public static final int BYTES = 5;

  /** A chunk's buffer must have room to be padded with zeros to a multiple of this. */
  public static final int ROWS = 64;

  private final Program first;
  private final Program second;
  private final ByteBuffer[] once;
  private final ByteBuffer[] twice;
  private final byte[] weights;

  /** Creates the map for chunks up to a length. The seed must not depend on the data. */
  public Fingerprint(Kernel kernel, long seed, int maxLength) {
    once = new ByteBuffer[] {ByteBuffer.allocate(padded(BYTES * slice(maxLength)))};
    twice = new ByteBuffer[] {ByteBuffer.allocate(BYTES * slice(once[0].capacity()))};
    ByteBuffer random = expand(seed, BYTES * (2 * ROWS + twice[0].capacity()));
    first = fold(kernel, random);
    second = fold(kernel, random);
    weights = new byte[random.remaining()];
    random.get(weights);
  }

  /** Returns the room that a chunk of this length needs. */
  public static int padded(int length) {
    return ROWS * slice(length);
  }

  private static int slice(int length) {
    return (length + ROWS - 1) / ROWS;
  }

  private static Program fold(Kernel kernel, ByteBuffer random) {
    return kernel.compile(
        Transform.folding(
            Matrix.of(Field.GF256, ROWS, BYTES, (row, column) -> random.get() & 0xFF)));
  }

  private static ByteBuffer expand(long seed, int length) {
    MessageDigest sha = Sha256.start();
    ByteBuffer bytes = ByteBuffer.allocate(length + Sha256.BYTES);
    for (int counter = 0; bytes.position() < length; counter++) {
      sha.update(ByteBuffer.allocate(12).putLong(seed).putInt(counter).flip());
      bytes.put(sha.digest());
    }
    return bytes.flip();
  }

  /**
   * Returns the fingerprint, in the low 40 bits, of the bytes from a buffer's position. It
   * overwrites the padding after them with zeros.
   */
  public long of(ByteBuffer chunk, int length) {
    pad(chunk, length);
    first.run(new ByteBuffer[] {chunk}, once, slice(length));
    int folded = BYTES * slice(length);
    pad(once[0], folded);
    second.run(once, twice, slice(folded));
    long print = 0;
    for (int i = 0; i < BYTES * slice(folded); i++) {
      int value = twice[0].get(i) & 0xFF;
      for (int b = 0; b < BYTES; b++) {
        print ^= (long) Field.GF256.multiply(value, weights[BYTES * i + b] & 0xFF) << (8 * b);
      }
    }
    return print;
  }

  private static void pad(ByteBuffer buffer, int length) {
    for (int i = length; i < padded(length); i++) {
      buffer.put(buffer.position() + i, (byte) 0);
    }
  }
}
