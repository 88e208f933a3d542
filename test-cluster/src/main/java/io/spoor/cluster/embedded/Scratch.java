package io.spoor.cluster.embedded;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileUtil;

/** A temporary directory that goes away when closed, and also when the process is interrupted. */
public final class Scratch implements AutoCloseable {
  private final Path path = Files.createTempDirectory("spoor-");

  private volatile Runnable stop = () -> {};

  public Scratch() throws IOException {
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  public Path path() {
    return path;
  }

  /** Copies a stopped cluster. Block files never change, so links will do for them. */
  public static void copyCluster(Path from, Path to) throws IOException {
    try (Stream<Path> paths = Files.walk(from)) {
      for (Path path : paths.toList()) {
        Path target = to.resolve(from.relativize(path));
        if (String.valueOf(path.getFileName()).startsWith("blk_")) {
          Files.createLink(target, path);
        } else {
          Files.copy(path, target);
        }
      }
    }
  }

  /** Names something that must stop before the directory can go. */
  public void beforeRemoval(Runnable action) {
    stop = action;
  }

  @Override
  public void close() {
    stop.run();
    // After an interrupt the cluster still runs, and may add a file while the others are deleted.
    for (int tries = 0; tries < 10 && Files.exists(path); tries++) {
      FileUtil.fullyDelete(path.toFile(), true);
    }
  }
}
