package io.spoor.hdfs.internal.wire;

import io.spoor.codec.kernel.Fingerprint;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.List;

/** The fingerprints of one chunk, by block index, as they collect on the way to the rebuilder. */
public final class ChunkFingerprints {
  private static final int ENTRY = 1 + Fingerprint.BYTES;

  /** The most bytes that they take in a frame. */
  public static final int MAX_BYTES = ENTRY * Request.MAX_WIDTH;

  private final long[] values = new long[Request.MAX_WIDTH];
  private int present;

  /** Forgets all. */
  public void clear() {
    present = 0;
  }

  /** Adds one, and throws if the block has one already. */
  public void put(int index, long print) throws ProtocolException {
    if (index < 0 || index >= values.length || (present >> index & 1) != 0) {
      throw new ProtocolException("a fingerprint of block " + index + " is not expected here");
    }
    values[index] = print;
    present |= 1 << index;
  }

  /** Tells whether exactly these blocks have one. */
  public boolean cover(List<Integer> indices) {
    int wanted = 0;
    for (int index : indices) {
      wanted += 1 << index;
    }
    return present == wanted;
  }

  /** Returns the fingerprints by block index. The array is reused for the next chunk. */
  public long[] values() {
    return values;
  }

  /** Appends them to a frame. */
  public void write(ByteBuffer out) {
    for (int index = 0; index < values.length; index++) {
      if ((present >> index & 1) != 0) {
        out.put((byte) index).put((byte) (values[index] >>> 32)).putInt((int) values[index]);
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
