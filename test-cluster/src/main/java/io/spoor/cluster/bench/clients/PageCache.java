package io.spoor.cluster.bench.clients;

import com.sun.jna.NativeLibrary;
import java.io.IOException;
import java.nio.file.Path;

/** The kernel's cache of files. */
public final class PageCache {
  private static final int DONT_NEED = 4;

  private PageCache() {}

  /**
   * Makes the next read of a file go to its device. Only bytes that are on the device are dropped.
   */
  public static void drop(Path file) throws IOException {
    NativeLibrary libc = NativeLibrary.getInstance("c");
    int descriptor = libc.getFunction("open").invokeInt(new Object[] {file.toString(), 0});
    int error =
        libc.getFunction("posix_fadvise").invokeInt(new Object[] {descriptor, 0L, 0L, DONT_NEED});
    libc.getFunction("close").invokeInt(new Object[] {descriptor});
    if (error != 0) {
      throw new IOException("cannot drop " + file + " from the cache");
    }
  }
}
