package io.spoor.hdfs.internal.files;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.UUID;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.io.IOUtils;

/**
 * Writes a file under a temporary name. It gets its final name by {@link #commit}, when it is whole
 * and on disk. Closing it before that discards it.
 */
public final class AtomicFileWriter extends OutputStream {
  /** What the temporary names begin with. */
  public static final String PREFIX = "._spoor-partial-";

  private final Place target;
  private final Place partial;
  private final OutputStream out;
  private boolean open = true;

  /** Creates the temporary file. */
  public interface Creator {
    /** Returns a stream to a new file. */
    OutputStream create(Place file) throws IOException;
  }

  /** Starts a plain file. */
  public AtomicFileWriter(Place target) throws IOException {
    this(target, "", Place::create);
  }

  /** Starts a file of a kind whose name must have some ending. */
  public AtomicFileWriter(Place target, String ending, Creator creator) throws IOException {
    this.target = target;
    partial = target.sibling(PREFIX + UUID.randomUUID() + ending);
    out = creator.create(partial);
    partial.fs().deleteOnExit(partial.path());
  }

  @Override
  public void write(int value) throws IOException {
    out.write(value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    out.write(bytes, offset, length);
  }

  /** Ends the writing, and returns when the bytes are on disk. */
  public void finish() throws IOException {
    if (!open) {
      return;
    }
    if (out instanceof FileOutputStream local) {
      local.getFD().sync();
    } else if (out instanceof FSDataOutputStream remote) {
      remote.hsync();
    }
    out.close();
    open = false;
  }

  /** Finishes the file, and gives it its name. */
  public void commit(boolean replace) throws IOException {
    finish();
    partial.moveTo(target, replace);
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
