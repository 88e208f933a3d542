package io.spoor.hdfs.internal.java8;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Objects;

/** The newer methods of input streams, paths and buffers. */
public final class IoMethods {
  private static final int PIECE = 8192;

  private IoMethods() {}

  public static int readNBytes(InputStream in, byte[] into, int offset, int length)
      throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    int done = 0;
    while (done < length) {
      int count = in.read(into, offset + done, length - done);
      if (count < 0) {
        break;
      }
      done += count;
    }
    return done;
  }

  public static byte[] readNBytes(InputStream in, int length) throws IOException {
    if (length < 0) {
      throw new IllegalArgumentException("a negative length");
    }
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    copy(in, bytes, length);
    return bytes.toByteArray();
  }

  public static byte[] readAllBytes(InputStream in) throws IOException {
    return readNBytes(in, Integer.MAX_VALUE);
  }

  public static long transferTo(InputStream in, OutputStream out) throws IOException {
    return copy(in, out, Long.MAX_VALUE);
  }

  private static long copy(InputStream in, OutputStream out, long most) throws IOException {
    byte[] piece = new byte[PIECE];
    long done = 0;
    while (done < most) {
      int count = in.read(piece, 0, (int) Math.min(PIECE, most - done));
      if (count < 0) {
        break;
      }
      out.write(piece, 0, count);
      done += count;
    }
    return done;
  }

  public static void skipNBytes(InputStream in, long count) throws IOException {
    for (long left = count; left > 0; ) {
      long skipped = in.skip(left);
      if (skipped == 0 && in.read() < 0) {
        throw new EOFException();
      }
      left -= Math.max(1, skipped);
    }
  }

  public static Path pathOf(String first, String... more) {
    return Paths.get(first, more);
  }

  // The casts pick the methods of Buffer, which are all that Java 8 has.

  public static ByteBuffer clear(ByteBuffer buffer) {
    ((Buffer) buffer).clear();
    return buffer;
  }

  public static ByteBuffer flip(ByteBuffer buffer) {
    ((Buffer) buffer).flip();
    return buffer;
  }

  public static ByteBuffer limit(ByteBuffer buffer, int limit) {
    ((Buffer) buffer).limit(limit);
    return buffer;
  }

  public static ByteBuffer position(ByteBuffer buffer, int position) {
    ((Buffer) buffer).position(position);
    return buffer;
  }

  /** Narrows a duplicate to a range of the original. */
  private static <B extends Buffer> B range(B duplicate, int index, int length) {
    Objects.checkFromIndexSize(index, length, duplicate.limit());
    duplicate.limit(index + length).position(index);
    return duplicate;
  }

  public static ByteBuffer slice(ByteBuffer buffer, int index, int length) {
    return range(buffer.duplicate(), index, length).slice();
  }

  public static ByteBuffer get(ByteBuffer buffer, int index, byte[] into) {
    return get(buffer, index, into, 0, into.length);
  }

  public static ByteBuffer get(ByteBuffer buffer, int index, byte[] into, int offset, int length) {
    range(buffer.duplicate(), index, length).get(into, offset, length);
    return buffer;
  }

  public static LongBuffer get(LongBuffer buffer, int index, long[] into, int offset, int length) {
    range(buffer.duplicate(), index, length).get(into, offset, length);
    return buffer;
  }

  public static ByteBuffer put(ByteBuffer buffer, int index, byte[] from) {
    return put(buffer, index, from, 0, from.length);
  }

  public static ByteBuffer put(ByteBuffer buffer, int index, byte[] from, int offset, int length) {
    range(buffer.duplicate(), index, length).put(from, offset, length);
    return buffer;
  }

  public static LongBuffer put(LongBuffer buffer, int index, long[] from, int offset, int length) {
    range(buffer.duplicate(), index, length).put(from, offset, length);
    return buffer;
  }

  public static ByteBuffer put(
      ByteBuffer buffer, int index, ByteBuffer from, int offset, int length) {
    range(buffer.duplicate(), index, length).put(range(from.duplicate(), offset, length));
    return buffer;
  }
}
