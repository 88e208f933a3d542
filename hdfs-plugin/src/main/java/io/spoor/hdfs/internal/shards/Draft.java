package io.spoor.hdfs.internal.shards;

import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.util.UUID;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.io.IOUtils;

/**
 * A file that gets its final name only when it is whole and on disk. Closing discards any other.
 */
final class Draft implements Closeable {
  static final String PREFIX = "._spoor-partial-";

  private final Place target;
  private final Place partial;
  private final OutputStream out;
  private final MessageDigest digest = Sha.start();
  private boolean open = true;

  Draft(Place target) throws IOException {
    this.target = target;
    partial = target.sibling(PREFIX + UUID.randomUUID());
    out = partial.create();
    partial.fs().deleteOnExit(partial.path());
  }

  void write(byte[] bytes, int offset, int length) throws IOException {
    out.write(bytes, offset, length);
    digest.update(bytes, offset, length);
  }

  void write(String text) throws IOException {
    write(text.getBytes(StandardCharsets.ISO_8859_1), 0, text.length());
  }

  /** Ends the writing, and returns the SHA-256 of all that was written. */
  String finish() throws IOException {
    if (out instanceof FileOutputStream local) {
      local.getFD().sync();
    } else if (out instanceof FSDataOutputStream remote) {
      remote.hsync();
    }
    open = false;
    out.close();
    return Sha.hex(digest);
  }

  void commit() throws IOException {
    partial.moveTo(target);
  }

  @Override
  public void close() throws IOException {
    if (open) {
      IOUtils.closeStream(out);
    }
    partial.fs().delete(partial.path(), false);
    partial.fs().cancelDeleteOnExit(partial.path());
  }
}
