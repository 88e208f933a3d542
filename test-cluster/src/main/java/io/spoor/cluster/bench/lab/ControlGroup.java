package io.spoor.cluster.bench.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** A control group of the benchmark's own, in which the kernel limits reads by device. */
record ControlGroup(Path directory) {
  private static final Path VERSION_1 = Path.of("/sys/fs/cgroup/blkio");

  /** Names the group after the scratch directory. */
  static ControlGroup of(Path scratch) {
    Path root = Files.isDirectory(VERSION_1) ? VERSION_1 : Path.of("/sys/fs/cgroup");
    return new ControlGroup(root.resolve(String.valueOf(scratch.getFileName())));
  }

  private Path limits() {
    return directory.resolve(
        directory.startsWith(VERSION_1) ? "blkio.throttle.read_bps_device" : "io.max");
  }

  /** Moves this process into the group, where those that it starts will be too. */
  void join() throws IOException {
    Files.createDirectories(directory);
    if (!Files.exists(limits())) {
      throw new IOException(
          "limiting disks needs the cgroup controller blkio or io: there is no " + limits());
    }
    Files.writeString(directory.resolve("cgroup.procs"), "0");
  }

  /** A rate of 0 lifts the limit. */
  void limitReads(String device, long bytesPerSecond) throws IOException {
    String rate = bytesPerSecond == 0 ? "rbps=max" : "rbps=" + bytesPerSecond;
    Files.writeString(
        limits(), device + " " + (directory.startsWith(VERSION_1) ? bytesPerSecond : rate));
  }

  /** Removes the group if it exists. The kernel refuses until its last process is gone. */
  void remove() {
    for (int tries = 0;
        tries < 100 && Files.exists(directory) && !directory.toFile().delete();
        tries++) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
    }
  }
}
