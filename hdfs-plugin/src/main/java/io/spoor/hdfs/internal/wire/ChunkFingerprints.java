package io.spoor.hdfs.internal.wire;

import io.spoor.internal.codec.kernel.Fingerprint;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * The fingerprints of one chunk, by block index, as they collect on the way to the rebuilder. A
 * helper that was asked for shares sends those in its place, in the order of its request.
 */
public final class ChunkFingerprints {
  private static final int ENTRY = 1 + Fingerprint.BYTES;

  /** The most bytes that they take in a frame. */
  public static final int MAX_BYTES = ENTRY * Request.MAX_WIDTH * Request.MAX_SHARES;

  private final long[][] values = new long[Request.MAX_SHARES][Request.MAX_WIDTH];
  private final int[] counts = new int[Request.MAX_WIDTH];

  public void clear() {
    Arrays.fill(counts, 0);
  }

  /** Adds a block's next one. */
  public void put(int index, long print) throws ProtocolException {
    if (index < 0 || index >= counts.length || counts[index] == values.length) {
      throw new ProtocolException("a fingerprint of block " + index + " is not expected here");
    }
    values[counts[index]++][index] = print;
  }

  /** Tells whether each block has so many, by its index. */
  public boolean cover(IntUnaryOperator wanted) {
    return IntStream.range(0, counts.length).allMatch(i -> counts[i] == wanted.applyAsInt(i));
  }

  /** Returns each block's first, by its index. The array is reused for the next chunk. */
  public long[] values() {
    return values[0];
  }

  /** Returns all of one block. */
  public long[] of(int index) {
    return IntStream.range(0, counts[index]).mapToLong(number -> values[number][index]).toArray();
  }

  /** Appends them to a frame. */
  public void write(ByteBuffer out) {
    for (int index = 0; index < counts.length; index++) {
      for (int number = 0; number < counts[index]; number++) {
        long value = values[number][index];
        out.put((byte) index).put((byte) (value >>> 32)).putInt((int) value);
      }
    }
  }

  /** Adds those that fill the rest of a frame. */
  public void read(ByteBuffer in) throws ProtocolException {
    if (in.remaining() % ENTRY != 0) {
      throw new ProtocolException("a frame has the wrong length");
    }
    while (in.hasRemaining()) {
      put(in.get(), (in.get() & 0xFFL) << 32 | Integer.toUnsignedLong(in.getInt()));
    }
  }
}
