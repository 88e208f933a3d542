package io.spoor.hdfs.internal.java8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Objects;
import org.apache.hadoop.thirdparty.com.google.common.io.ByteStreams;

/** The newer methods of input streams, paths and buffers. */
public final class IoMethods {

  private IoMethods() {}

  public static int readNBytes(InputStream in, byte[] into, int offset, int length)
      throws IOException {
    return ByteStreams.read(in, into, offset, length);
  }

  public static byte[] readNBytes(InputStream in, int length) throws IOException {
    return readAllBytes(ByteStreams.limit(in, length));
  }

  public static byte[] readAllBytes(InputStream in) throws IOException {
    return ByteStreams.toByteArray(in);
  }

  public static long transferTo(InputStream in, OutputStream out) throws IOException {
    return ByteStreams.copy(in, out);
  }

  public static void skipNBytes(InputStream in, long count) throws IOException {
    ByteStreams.skipFully(in, count);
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
