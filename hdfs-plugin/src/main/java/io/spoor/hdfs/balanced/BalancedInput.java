package io.spoor.hdfs.balanced;

import io.spoor.internal.codec.kernel.Program;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.CRC32;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSExceptionMessages;
import org.apache.hadoop.fs.FSInputStream;

/**
 * Gives back the original bytes. Reading in order decodes a stripe at a time. A positioned read
 * fetches the same range of all k cells, since every one of them can bear on it. A reader that goes
 * through all of it in order has it checked at the end.
 */
final class BalancedInput extends FSInputStream {
  private final FSDataInputStream file;
  private final Layout layout;
  private final long length;

  /** Where the full stripes end, and the bytes are stored as they are. */
  private final long plainFrom;

  private final Map<Integer, Program> cellDecodings = new ConcurrentHashMap<>();
  private final Program decoding;
  private byte[] coded = {};
  private byte[] message = {};
  private long decodedStripe = -1;
  private final Optional<Long> expected;
  private final CRC32 crc = new CRC32();
  private long summed;
  private long position;
  private volatile boolean closed;

  BalancedInput(FSDataInputStream file, Layout layout, long length, Optional<Long> expected) {
    this.expected = expected;
    this.file = file;
    this.layout = layout;
    this.length = length;
    plainFrom = length - length % layout.stripeSize();
    decoding = layout.decoding();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public synchronized int read(byte[] into, int offset, int count) throws IOException {
    Objects.checkFromIndexSize(offset, count, into.length);
    checkOpen();
    if (count == 0 || position >= length) {
      return count == 0 ? 0 : -1;
    }
    int read;
    if (position >= plainFrom) {
      moveTo(position);
      read = (int) Math.min(count, length - position);
      file.readFully(into, offset, read);
    } else {
      decode(position / layout.stripeSize());
      int at = (int) (position % message.length);
      read = Math.min(count, message.length - at);
      System.arraycopy(message, at, into, offset, read);
    }
    sum(into, offset, read);
    position += read;
    return read;
  }

  private void sum(byte[] bytes, int offset, int count) throws IOException {
    if (expected.isPresent() && position == summed) {
      crc.update(bytes, offset, count);
      summed += count;
    }
    if (expected.isPresent() && summed == length && crc.getValue() != expected.get()) {
      throw new IOException(
          "the balanced file is damaged: its bytes do not have the CRC that was written with them");
    }
  }

  @Override
  public int read(long from, byte[] into, int offset, int count) throws IOException {
    validatePositionedReadArgs(from, into, offset, count);
    checkOpen();
    if (count == 0 || from >= length) {
      return count == 0 ? 0 : -1;
    }
    if (from >= plainFrom) {
      return file.read(from, into, offset, (int) Math.min(count, length - from));
    }
    int inStripe = (int) (from % layout.stripeSize());
    int inCell = inStripe % layout.cellSize();
    int read = Math.min(count, layout.cellSize() - inCell);
    byte[] ranges = new byte[layout.cells() * read];
    for (int cell = 0; cell < layout.cells(); cell++) {
      file.readFully(
          from - inStripe + (long) cell * layout.cellSize() + inCell, ranges, cell * read, read);
    }
    cellDecodings
        .computeIfAbsent(inStripe / layout.cellSize(), layout::decoding)
        .run(layout.split(ranges), new ByteBuffer[] {ByteBuffer.wrap(into, offset, read)}, read);
    return read;
  }

  private void decode(long stripe) throws IOException {
    if (stripe == decodedStripe) {
      return;
    }
    if (coded.length == 0) {
      coded = new byte[layout.stripeSize()];
      message = new byte[coded.length];
    }
    moveTo(stripe * coded.length);
    file.readFully(coded);
    decoding.run(layout.split(coded), layout.split(message), layout.cellSize());
    decodedStripe = stripe;
  }

  /** At the end of a stripe, a striped stream reconnects even for a seek to where it stands. */
  private void moveTo(long offset) throws IOException {
    if (file.getPos() != offset) {
      file.seek(offset);
    }
  }

  private void checkOpen() throws IOException {
    if (closed) {
      throw new IOException(FSExceptionMessages.STREAM_IS_CLOSED);
    }
  }

  @Override
  public synchronized void seek(long target) throws IOException {
    checkOpen();
    if (target < 0 || target > length) {
      throw new EOFException("cannot seek to " + target + " in a file of " + length + " bytes");
    }
    position = target;
  }

  @Override
  public synchronized long skip(long count) throws IOException {
    long skipped = Math.max(0, Math.min(count, length - position));
    seek(position + skipped);
    return skipped;
  }

  @Override
  public synchronized int available() {
    return (int) Math.min(Integer.MAX_VALUE, length - position);
  }

  @Override
  public synchronized long getPos() {
    return position;
  }

  @Override
  public boolean seekToNewSource(long target) {
    return false;
  }

  @Override
  public void close() throws IOException {
    closed = true;
    file.close();
  }
}
