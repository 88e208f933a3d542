package io.spoor.hdfs.internal.files;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.ShutdownHookManager;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/** The temporary files of this process, which are removed if it is interrupted. */
public final class PartialFiles {
  public static final String PREFIX = "._spoor-partial-";

  private static final Set<Place> OPEN = new HashSet<>();
  private static boolean hooked;
  private static volatile boolean interrupted;

  private PartialFiles() {}

  /** Tells whether the process is ending, so that errors are only the echo of that. */
  public static boolean isInterrupted() {
    return interrupted;
  }

  public static Place in(Place directory, String ending) {
    return directory.child(PREFIX + UUID.randomUUID() + ending);
  }

  /** Creates one. The lock keeps a file from appearing just after the others were removed. */
  public static synchronized OutputStream create(
      Place file, FunctionRaisingIOE<Place, OutputStream> creator) throws IOException {
    if (!hooked) {
      hooked = true;
      // Hadoop closes its file systems in a hook of lower priority.
      ShutdownHookManager.get()
          .addShutdownHook(PartialFiles::removeAll, FileSystem.SHUTDOWN_HOOK_PRIORITY + 1);
    }
    if (interrupted) {
      throw new InterruptedIOException("interrupted");
    }
    OutputStream out = creator.apply(file);
    OPEN.add(file);
    return out;
  }

  /** Removes one, unless it has been renamed. */
  public static void remove(Place file) throws IOException {
    file.fs().delete(file.path(), false);
    forget(file);
  }

  static synchronized void forget(Place file) {
    OPEN.remove(file);
  }

  private static synchronized void removeAll() {
    interrupted = true;
    for (Place file : List.copyOf(OPEN)) {
      IOUtils.closeStream(() -> remove(file));
    }
  }
}
