package io.spoor.hdfs.balanced;

import io.spoor.internal.codec.kernel.Program;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Objects;
import java.util.zip.CRC32;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;

/** Collects a stripe, and writes its coded form. Not safe for many threads. */
final class BalancedOutput extends OutputStream {
  private final OutputStream file;
  private final Layout layout;

  /** Marks the file as whole, with its length. */
  private final ConsumerRaisingIOE<Long> seal;

  private final Program encoding;
  private final byte[] message;
  private final byte[] coded;
  private final CRC32 crc = new CRC32();
  private int filled;
  private long length;
  private boolean broken;
  private boolean closed;

  BalancedOutput(OutputStream file, Layout layout, ConsumerRaisingIOE<Long> seal) {
    this.file = file;
    this.layout = layout;
    this.seal = seal;
    encoding = layout.encoding();
    message = new byte[layout.stripeSize()];
    coded = new byte[message.length];
  }

  @Override
  public void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int count) throws IOException {
    Objects.checkFromIndexSize(offset, count, bytes.length);
    if (closed || broken) {
      throw new IOException(closed ? "the stream is closed" : "an earlier write failed");
    }
    broken = true;
    for (int done = 0; done < count; ) {
      int part = Math.min(count - done, message.length - filled);
      System.arraycopy(bytes, offset + done, message, filled, part);
      done += part;
      filled += part;
      if (filled == message.length) {
        encoding.run(layout.split(message), layout.split(coded), layout.cellSize());
        file.write(coded);
        filled = 0;
      }
    }
    crc.update(bytes, offset, count);
    length += count;
    broken = false;
  }

  @Override
  public void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    try (file) {
      if (broken) {
        throw new IOException("an earlier write failed, so the file stays marked as unfinished");
      }
      file.write(message, 0, filled);
      file.write(new Trailer(layout, length, crc.getValue()).bytes());
    }
    seal.accept(length);
  }
}
