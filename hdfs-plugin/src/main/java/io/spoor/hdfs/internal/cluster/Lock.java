package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.files.Place;
import java.io.IOException;
import org.apache.hadoop.hdfs.DistributedFileSystem;

/**
 * Keeps a second run of a command away while the first lives. That of a killed run comes free by
 * itself.
 */
public interface Lock extends AutoCloseable {
  /** Keeps nobody away. */
  Lock NONE = () -> {};

  /**
   * Takes the lock that belongs to a file, or throws if another run holds it. Only local disks and
   * HDFS have locks.
   *
   * @param what ends the words "another …"
   */
  static Lock beside(Place file, String what, Ticker ticker) throws IOException {
    Place lock = file.parent().child("._" + file.name() + ".spoor-lock");
    if (lock.fs() instanceof DistributedFileSystem hdfs) {
      return new RunLock(hdfs, lock.path(), what, ticker);
    }
    return lock.local().isPresent() ? LocalLock.take(lock.local().get(), what) : NONE;
  }

  /** Throws if another run is known to have taken the lock over. It costs nothing. */
  default void check() throws IOException {}

  /** Looks afresh, and throws likewise. It comes before each step that must not be taken twice. */
  default void confirm() throws IOException {}

  @Override
  void close() throws IOException;
}
