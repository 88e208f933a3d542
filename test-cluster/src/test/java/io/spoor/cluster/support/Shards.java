package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Noise;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** An archive on a cluster, as the NameNode and the DataNodes' disks show it. */
public record Shards(ClusterFixture fixture, String directory) {
  private static final AtomicInteger COUNT = new AtomicInteger();

  /** Encodes seeded bytes into a new directory. */
  public static Shards encode(ClusterFixture fixture, Path work, long length, String options)
      throws IOException {
    Shards shards = new Shards(fixture, "/archives/" + COUNT.incrementAndGet());
    Noise.write(Files.newOutputStream(work.resolve("file")), length);
    fixture
        .cli()
        .expect(
            0, "shards encode " + options + " " + work.resolve("file") + " " + shards.directory);
    return shards;
  }

  public JsonNode run(int exit, String command) throws IOException {
    return fixture.cli().expect(exit, "shards " + command + " --json " + directory).json();
  }

  public org.apache.hadoop.fs.Path path(int shard) {
    return new org.apache.hadoop.fs.Path(directory, ArchiveDirectory.name(shard));
  }

  public List<LocatedBlock> blocks(int shard) throws IOException {
    return fixture
        .cluster
        .fs()
        .getClient()
        .getLocatedBlocks(path(shard).toString(), 0, Long.MAX_VALUE)
        .getLocatedBlocks();
  }

  public DataNode holder(int shard) throws IOException {
    return fixture.cluster.node(blocks(shard).get(0).getLocations()[0]);
  }

  /** Returns how many of the first shards each DataNode or rack has some of. */
  public Map<String, Integer> counts(int shards, Function<DatanodeInfo, String> unit)
      throws IOException {
    Map<String, Integer> counts = new TreeMap<>();
    for (int shard = 0; shard < shards; shard++) {
      blocks(shard).stream()
          .flatMap(block -> Stream.of(block.getLocations()))
          .map(unit)
          .distinct()
          .forEach(name -> counts.merge(name, 1, Integer::sum));
    }
    return counts;
  }

  public void delete(int... shards) throws IOException {
    for (int shard : shards) {
      assertThat(fixture.cluster.fs().delete(path(shard), false)).isTrue();
    }
  }

  /** Writes a shard again, as the balancer would leave it on another DataNode. */
  public void move(int shard, DataNode to) throws IOException {
    DistributedFileSystem fs = fixture.cluster.fs();
    byte[] bytes = org.apache.hadoop.hdfs.DFSTestUtil.readFileBuffer(fs, path(shard));
    try (OutputStream out =
        fs.createFile(path(shard))
            .replicate()
            .replication((short) 1)
            .favoredNodes(new InetSocketAddress[] {to.getXferAddress()})
            .build()) {
      out.write(bytes);
    }
  }
}
