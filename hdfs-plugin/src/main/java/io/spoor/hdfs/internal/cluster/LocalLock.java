package io.spoor.hdfs.internal.cluster;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The operating system's lock on a file that exists only for that. */
record LocalLock(Path file, FileChannel channel) implements Lock {
  /** Closing any channel to a file would end this process's lock on it, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  static Lock take(Path name, String what) throws IOException {
    Path directory = name.getParent();
    if (directory == null || !Files.isDirectory(directory) || !Files.isWritable(directory)) {
      // Nothing can be changed there, and whatever tries will say why.
      return NONE;
    }
    Path file = directory.toRealPath().resolve(name.getFileName());
    if (HELD.add(file)) {
      Optional<Lock> lock = Optional.empty();
      try {
        lock = tryLock(file);
      } finally {
        if (lock.isEmpty()) {
          HELD.remove(file);
        }
      }
      if (lock.isPresent()) {
        return lock.get();
      }
    }
    throw new IOException("another " + what + " is running: wait for it, or stop it");
  }

  private static Optional<Lock> tryLock(Path file) throws IOException {
    FileChannel channel =
        FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    boolean held = false;
    try {
      // The run before may have removed the file between the opening and the locking.
      held = channel.tryLock() != null && Files.exists(file);
      return held ? Optional.of(new LocalLock(file, channel)) : Optional.empty();
    } finally {
      if (!held) {
        channel.close();
      }
    }
  }

  @Override
  public void close() throws IOException {
    try (channel) {
      Files.deleteIfExists(file);
    } finally {
      HELD.remove(file);
    }
  }
}
