package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.ProjectionReader;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.codec.kernel.Program;
import io.spoor.internal.planner.Projection;
import java.io.Closeable;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.net.NetUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gets projections of shards from the DataNodes that hold them, or else reads and projects here.
 */
final class ShardHosts implements Closeable {
  /** Large enough for a frame of one bit a byte to dwarf its headers. */
  static final int CHUNK = 64 << 10;

  private static final Logger LOG = LoggerFactory.getLogger(ShardHosts.class);

  private final ArchiveDirectory directory;
  private final ShardLocations locations;
  private final Optional<ClusterClient> cluster;
  private final Set<DatanodeID> unwilling = new HashSet<>();
  private final Set<DatanodeID> down = new HashSet<>();
  private final Set<Integer> unreadable = new HashSet<>();
  private final Map<DatanodeID, Integer> ports = new HashMap<>();
  private final byte[] plain = new byte[CHUNK];
  private long movedBytes;

  ShardHosts(ArchiveDirectory directory, ShardLocations locations) throws IOException {
    this.directory = directory;
    this.locations = locations;
    cluster =
        directory.place().fs() instanceof DistributedFileSystem fs
            ? Optional.of(new ClusterClient(fs))
            : Optional.empty();
  }

  long movedBytes() {
    return movedBytes;
  }

  private Stream<DatanodeInfo> holders(int shard, long offset) {
    return locations.get(shard).flatMap(at -> at.at(offset)).stream()
        .flatMap(block -> Arrays.stream(block.getLocations()));
  }

  /**
   * Returns a DataNode that would project a shard at an offset. None sees into an encrypted one.
   */
  Optional<DatanodeInfo> projector(int shard, long offset) {
    return locations.get(shard).filter(ShardLocations.Located::encrypted).isPresent()
        ? Optional.empty()
        : holders(shard, offset).filter(this::hasPlugin).findFirst();
  }

  private boolean hasPlugin(DatanodeInfo node) {
    if (!unwilling.contains(node) && !ports.containsKey(node)) {
      try {
        ports.put(node, cluster.orElseThrow().nodes().locate(node));
      } catch (IOException e) {
        failed(node, e);
      }
    }
    // Port 0 stands for a plugin that serves no projections.
    return !unwilling.contains(node) && ports.getOrDefault(node, 0) != 0;
  }

  /** Call {@link #projector} first, which finds the DataNodes that are down. */
  boolean isReachable(int shard, long offset) {
    return !unreadable.contains(shard)
        && (locations.get(shard).isEmpty() || !holders(shard, offset).allMatch(down::contains));
  }

  void failed(int shard, IOException cause) {
    LOG.info("Cannot read {}: {}", directory.shard(shard), cause.toString());
    unreadable.add(shard);
  }

  /**
   * Also tries the transfer port, since HDFS's reader would try a dead one again for each shard.
   */
  void failed(DatanodeInfo node, IOException cause) {
    LOG.info("{} sends no projections: {}", node, cause.toString());
    unwilling.add(node);
    Connector connector = cluster.orElseThrow().connector();
    try (Socket socket = new Socket()) {
      socket.connect(
          NetUtils.createSocketAddr(node.getXferAddr(connector.byHostname())),
          (int) connector.timeout().toMillis());
    } catch (IOException e) {
      down.add(node);
    }
  }

  /** Asks a DataNode for a range that lies within one block. */
  Feed ask(DatanodeInfo node, Projection projection, long from, long to) throws IOException {
    LocatedBlock block =
        locations.get(projection.helper()).flatMap(at -> at.at(from)).orElseThrow();
    ProjectionReader reader =
        new ProjectionReader(
            cluster.orElseThrow().connector(),
            new Source(block.getBlock(), block.getBlockToken(), node, ports.getOrDefault(node, 0)),
            new Span(
                ThreadLocalRandom.current().nextLong(),
                from - block.getStartOffset(),
                to - from,
                CHUNK,
                false),
            projection,
            bytes -> movedBytes += bytes);
    return new Feed(Optional.of(node), length -> reader.next(), reader);
  }

  /** Reads a shard from some offset on, and projects it here. */
  Feed read(Projection projection, long from) throws IOException {
    Program program = Kernel.best().compile(projection.transform());
    ByteBuffer[] input = {ByteBuffer.wrap(plain)};
    ByteBuffer[] packed = {ByteBuffer.allocate(projection.bits() * CHUNK / 8)};
    FSDataInputStream in = directory.shard(projection.helper()).open();
    Feed.Chunks chunks =
        length -> {
          if (in.getPos() < from) {
            in.seek(from);
          }
          in.readFully(plain, 0, length);
          movedBytes += length;
          program.run(input, packed, Fingerprint.padded(length) / 8);
          return packed[0];
        };
    return new Feed(Optional.empty(), chunks, in);
  }

  @Override
  public void close() {
    cluster.ifPresent(ClusterClient::close);
  }
}
