package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.config.Ticker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;

/** Counts the parity that a new file really has. HDFS closes one even with none. */
public final class StoredParity {
  /** A file can close before the last DataNodes have reported their blocks. */
  private static final int LOOKS = 25;

  private static final int PAUSE_MILLIS = 200;

  private StoredParity() {}

  /** Returns the most blocks that any group of the file lacks. */
  public static int lacking(DistributedFileSystem fs, Path file) throws IOException {
    int lacking = look(fs, file);
    for (int looks = 1; lacking > 0 && looks < LOOKS; looks++) {
      Ticker.SYSTEM.sleep(TimeUnit.MILLISECONDS.toNanos(PAUSE_MILLIS));
      lacking = look(fs, file);
    }
    return lacking;
  }

  private static int look(DistributedFileSystem fs, Path file) throws IOException {
    String path = file.toUri().getPath();
    HdfsLocatedFileStatus status = fs.getClient().getLocatedFileInfo(path, false);
    if (status == null) {
      throw new FileNotFoundException(file + " was deleted meanwhile");
    }
    return IntStream.range(0, status.getLocatedBlocks().locatedBlockCount())
        .map(number -> LocatedGroup.of(path, status, number).missing().size())
        .max()
        .orElse(0);
  }
}
