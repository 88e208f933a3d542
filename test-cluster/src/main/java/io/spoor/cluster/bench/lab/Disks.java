package io.spoor.cluster.bench.lab;

import io.spoor.cluster.bench.clients.PageCache;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import org.apache.hadoop.thirdparty.com.google.common.collect.Streams;

/** A loop device for each DataNode, whose reads the kernel limits and counts. */
final class Disks implements AutoCloseable {

  /** One chunk. The kernel's default would read a whole block of the model before any is sent. */
  private static final String READ_AHEAD_KIB = "64";

  private final Path scratch;
  private final Path state;
  private final int nodes;
  private final Set<Path> written = new HashSet<>();

  /** Mounts empty disks where the DataNodes will look for them. */
  Disks(Path scratch, Path state, int nodes, long bytesEach) throws IOException {
    this.scratch = scratch;
    this.state = state;
    this.nodes = nodes;
    for (int node = 0; node < nodes; node++) {
      Files.createDirectories(mountPoint(node));
      try (RandomAccessFile image = new RandomAccessFile(image(node).toFile(), "rw")) {
        image.setLength(bytesEach);
      }
      Shell.run("mkfs.ext4", "-q", "-b", "4096", "-O", "^has_journal", image(node).toString());
    }
    mount();
  }

  private Path image(int node) {
    return scratch.resolve(Network.name(node) + ".img");
  }

  private Path mountPoint(int node) {
    return state.resolve(Network.name(node));
  }

  private void mount() throws IOException {
    for (int node = 0; node < nodes; node++) {
      // The kernel frees the device with the last mount, however this process ends.
      Shell.run("mount", "-o", "loop,noatime", image(node).toString(), mountPoint(node).toString());
      Files.writeString(
          Path.of("/sys/dev/block", device(node), "queue/read_ahead_kb"), READ_AHEAD_KIB);
    }
  }

  private void unmount() throws IOException {
    for (int node = 0; node < nodes; node++) {
      Shell.run("umount", mountPoint(node).toString());
    }
  }

  /** Lists the files of erasure-coded blocks. Those of the clients may vanish meanwhile. */
  private List<Path> blockFiles() {
    return Streams.stream(
            org.apache.hadoop.thirdparty.com.google.common.io.Files.fileTraverser()
                .breadthFirst(state.toFile()))
        .filter(file -> file.getName().startsWith("blk_-"))
        .map(File::toPath)
        .toList();
  }

  /** Takes the blocks that are there now as the state to go back to. */
  void keep() throws IOException {
    written.addAll(blockFiles());
    // Only what is on the device can be dropped from the cache.
    unmount();
    mount();
  }

  /** Removes the blocks rebuilt since, and drops all others from the cache. */
  void reset() throws IOException {
    for (Path file : blockFiles()) {
      if (written.contains(file)) {
        PageCache.drop(file);
      } else {
        Files.delete(file);
      }
    }
  }

  /** Returns the major and minor number of a DataNode's device. */
  private String device(int node) throws IOException {
    long device = (Long) Files.getAttribute(mountPoint(node), "unix:dev");
    return (device >> 8 & 0xFFF) + ":" + ((device & 0xFF) | (device >> 12 & 0xFFF00));
  }

  /** Sets the bytes a second that each DataNode can read. 0 lifts the limit. */
  void limit(IntToDoubleFunction rate) throws IOException {
    for (int node = 0; node < nodes; node++) {
      ControlGroup.of(scratch).limitReads(device(node), (long) rate.applyAsDouble(node));
    }
  }

  /** Returns the bytes that the devices have read. */
  long readBytes() throws IOException {
    long sectors = 0;
    for (int node = 0; node < nodes; node++) {
      String stat = Files.readString(Path.of("/sys/dev/block", device(node), "stat"));
      sectors += Long.parseLong(stat.strip().split("\\s+", -1)[2]);
    }
    return 512 * sectors;
  }

  @Override
  public void close() throws IOException {
    unmount();
    for (int node = 0; node < nodes; node++) {
      Files.delete(image(node));
    }
  }
}
