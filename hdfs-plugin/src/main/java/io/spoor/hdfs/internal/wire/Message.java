package io.spoor.hdfs.internal.wire;

import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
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
    ERROR(6),
    ASK(7),
    LOAD(8),
    DONE(9),
    PRINT(10),
    PRINTS(11);

    final byte code;

    Kind(int code) {
      this.code = (byte) code;
    }
  }

  /** The one version of the protocol that this release speaks, on both of its ports. */
  public static final int VERSION = 5;

  /** The bytes before a body. */
  public static final int HEADER = 5;

  /** The bytes after a body. */
  public static final int TRAILER = 4;

  /** Every buffer holds this much, since an error can come in place of any message. */
  public static final int MIN_BODY = 512;

  private final byte[] bytes;

  /** Hadoop uses the JDK's CRC32C where there is one, and its own on Java 8. */
  private final Checksum crc = DataChecksum.newDataChecksum(DataChecksum.Type.CRC32C, MIN_BODY);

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

  /** Returns the bytes with which a connection begins. */
  public static byte[] greeting() {
    return new byte[] {'S', 'P', 'O', 'R', VERSION};
  }

  /** Returns the buffer itself, to send from or to receive into. */
  public byte[] array() {
    return bytes;
  }

  /** Frames the first bytes of the body, and returns the size of the whole message. */
  public int seal(Kind type, int length) {
    ByteBuffer.wrap(bytes).put(type.code).putInt(length).putInt(HEADER + length, checksum(length));
    return HEADER + length + TRAILER;
  }

  /** Returns the length of the body by the header, or throws if that is more than fits. */
  public int length() throws ProtocolException {
    int length = ByteBuffer.wrap(bytes).getInt(1);
    if (length < 0 || length > capacity()) {
      throw new ProtocolException("a message of " + length + " bytes; the limit is " + capacity());
    }
    return length;
  }

  /** Returns the body of a sound message of one of the given types. An error is thrown. */
  public ByteBuffer open(Kind... expected) throws IOException {
    int length = length();
    if (ByteBuffer.wrap(bytes).getInt(HEADER + length) != checksum(length)) {
      throw new ProtocolException("a message was damaged in flight");
    }
    ByteBuffer body = body().limit(length);
    if (is(Kind.ERROR)) {
      throw new PeerException(
          StandardCharsets.UTF_8.decode(body).toString().replaceAll("\\p{Cntrl}", " "));
    }
    for (Kind type : expected) {
      if (is(type)) {
        return body;
      }
    }
    throw new ProtocolException("a message of type " + bytes[0] + " is not expected here");
  }

  private int capacity() {
    return bytes.length - HEADER - TRAILER;
  }

  /** Returns the checksum of the header and a body of this length. */
  private int checksum(int length) {
    crc.reset();
    crc.update(bytes, 0, HEADER + length);
    return (int) crc.getValue();
  }
}
