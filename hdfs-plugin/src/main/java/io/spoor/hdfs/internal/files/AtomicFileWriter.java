package io.spoor.hdfs.internal.files;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/**
 * Writes a file under a temporary name. It gets its final name by {@link #commit}, when it is whole
 * and on disk. Closing it before that discards it. A file that is replaced passes on its mode.
 */
public final class AtomicFileWriter extends OutputStream {
  private final Place target;
  private final Place partial;
  private final OutputStream out;
  private boolean open = true;
  private boolean committed;

  /**
   * Starts a plain file, through any link. If it is new, its mode allows no more than the limit.
   */
  public AtomicFileWriter(Place target, int limit) throws IOException {
    this(
        target.throughLinks(),
        "",
        limit,
        file -> file.create(target.isRegularFile() ? Modes.OWNER : limit));
  }

  /** Starts a file that is created in a special way, and whose name may need some ending. */
  public AtomicFileWriter(
      Place target, String ending, int limit, FunctionRaisingIOE<Place, OutputStream> creator)
      throws IOException {
    this.target = target;
    partial = PartialFiles.in(target.parent(), ending);
    out = PartialFiles.create(partial, creator);
    try {
      if (target.isRegularFile() && !target.isLink()) {
        Modes.inherit(target, partial);
      } else {
        Modes.restrict(partial, limit);
      }
    } catch (IOException e) {
      close();
      throw e;
    }
  }

  /** Returns where the bytes are until they are committed. */
  public Place partial() {
    return partial;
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
    committed = true;
    PartialFiles.forget(partial);
  }

  @Override
  public void close() throws IOException {
    if (open) {
      IOUtils.closeStream(out);
    }
    if (!committed) {
      PartialFiles.remove(partial);
    }
  }
}
