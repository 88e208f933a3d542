package io.spoor.cluster.bench.lab;

import io.spoor.cluster.bench.clients.Clients;
import io.spoor.cluster.embedded.Noise;
import io.spoor.hdfs.internal.stream.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;

/** The files that the clients of the scale model read. None is on the DataNode that dies. */
record Jobs(Map<Integer, List<Clients.Input>> byNode) {
  /** Enough that no two requests share a file, even if each takes ten seconds. */
  private static final int FILES_PER_NODE = 50;

  /** The share of each DataNode's disks or link, whichever is slower, that the clients use. */
  private static final double SHARE = 0.25;

  static Jobs store(Daemons daemons, int nodes) throws IOException {
    // Closing a file mostly waits, so many are written at once.
    List<Path> names =
        IntStream.range(0, FILES_PER_NODE * nodes)
            .mapToObj(number -> new Path("/jobs/" + number))
            .toList();
    ExecutorService threads = Executors.newFixedThreadPool(nodes);
    try {
      Threads.sideBySide(threads, names, name -> write(daemons, name));
    } finally {
      threads.shutdown();
    }
    Map<Integer, List<Clients.Input>> byNode = new TreeMap<>();
    for (Path name : names) {
      LocatedBlock block = daemons.fs().getClient().getLocatedBlocks(name.toString(), 0).get(0);
      int node = Network.node(block.getLocations()[0]);
      if (node == 0) {
        daemons.fs().delete(name, false);
        continue;
      }
      var data = daemons.file(block.getLocations()[0], block.getBlock());
      var sums = data.resolveSibling(block.getBlock().getLocalBlock() + ".meta");
      byNode
          .computeIfAbsent(node, first -> new ArrayList<>())
          .add(new Clients.Input(name.toString(), List.of(data, sums)));
    }
    return new Jobs(byNode);
  }

  Clients start(Daemons daemons, Hardware hardware, int speed) {
    return new Clients(
        daemons.fs(), byNode.values(), SHARE * speed * hardware.nodeRate() * byNode.size());
  }

  private static Path write(Daemons daemons, Path name) {
    try {
      Noise.write(
          daemons
              .fs()
              .createFile(name)
              .recursive()
              .replicate()
              .replication((short) 1)
              .blockSize(1 << 20)
              .build(),
          Clients.BYTES);
      return name;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
