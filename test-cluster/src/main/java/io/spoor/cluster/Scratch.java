package io.spoor.cluster;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.fs.FileUtil;

/** A temporary directory that goes away when closed, and also when the process is interrupted. */
public final class Scratch implements AutoCloseable {
  private final Path path = Files.createTempDirectory("spoor-");

  /** Creates the directory. */
  public Scratch() throws IOException {
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  /** Returns the directory. */
  public Path path() {
    return path;
  }

  @Override
  public void close() {
    // After an interrupt the cluster still runs, and may add a file while the others are deleted.
    for (int tries = 0; tries < 10 && Files.exists(path); tries++) {
      FileUtil.fullyDelete(path.toFile(), true);
    }
  }
}
