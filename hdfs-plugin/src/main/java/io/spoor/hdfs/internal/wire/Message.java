package io.spoor.hdfs.internal.wire;

import java.nio.ByteBuffer;
import java.util.zip.Checksum;
import org.apache.hadoop.util.DataChecksum;

/** A reusable buffer for one message: type, length, body and CRC32C. */
public final class Message {
  /** The kinds of message, with their codes on the wire. */
  public enum Kind {
    OPEN(1),
    ATTACH(2),
    READY(3),
    GO(4),
    CHUNK(5),
    ERROR(6);

    final byte code;

    Kind(int code) {
      this.code = (byte) code;
    }
  }

  static final int HEADER = 5;
  static final int TRAILER = 4;

  /** Every buffer holds this much, since an error can come in place of any message. */
  static final int MIN_BODY = 512;

  final byte[] bytes;

  /** Creates a buffer for bodies up to a size. */
  public Message(int capacity) {
    bytes = new byte[HEADER + Math.max(capacity, MIN_BODY) + TRAILER];
  }

  /** Returns a fresh view of all the room for the body. */
  public ByteBuffer body() {
    return ByteBuffer.wrap(bytes, HEADER, capacity()).slice();
  }

  /** Tells whether the message received last has this type. */
  public boolean is(Kind type) {
    return bytes[0] == type.code;
  }

  int capacity() {
    return bytes.length - HEADER - TRAILER;
  }

  /** Returns the checksum of the header and a body of this length. */
  int checksum(int length) {
    // Hadoop uses the JDK's CRC32C where there is one, and its own on Java 8.
    Checksum crc = DataChecksum.newDataChecksum(DataChecksum.Type.CRC32C, bytes.length);
    crc.update(bytes, 0, HEADER + length);
    return (int) crc.getValue();
  }
}
