package io.spoor.cluster.shards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Shards;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where shards are stored: nine DataNodes in three racks. */
@Tag("slow")
class ShardPlacementIT {
  @TempDir static Path work;
  private static ClusterFixture fixture;
  private static DistributedFileSystem fs;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = InjectedOrder.configuration();
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    fixture = new ClusterFixture(conf, 9, 3);
    fs = fixture.cluster.fs();
    org.apache.hadoop.fs.Path top = new org.apache.hadoop.fs.Path("/archives");
    fs.mkdirs(top);
    fs.setPermission(top, new FsPermission("777"));
    fs.setErasureCodingPolicy(top, "RS-6-3-1024k");
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  @Test
  void eachShardIsStoredOnceAndEvenlyAndDecayIsMended() throws IOException {
    Shards shards = Shards.encode(fixture, work, 20_000_000, "-Ddfs.blocksize=1m --code rs:18,12");
    assertThat(shards.blocks(0)).hasSize(2);
    assertThat(fs.getFileStatus(shards.path(0)).isErasureCoded()).isFalse();
    FileStatus manifest =
        fs.getFileStatus(new org.apache.hadoop.fs.Path(shards.directory(), "manifest"));
    assertThat(manifest.getReplication()).isEqualTo((short) 3);
    assertThat(manifest.isErasureCoded()).isFalse();
    assertThat(shards.counts(18, DatanodeInfo::getXferAddr).values()).hasSize(9).containsOnly(2);
    assertThat(shards.run(0, "verify").get("placement").toString())
        .contains("\"nodeLosses\":3,\"rackLosses\":1,\"decayed\":false");

    DataNode crowded = shards.holder(0);
    shards.move(1, crowded);
    shards.move(2, crowded);
    assertThat(shards.run(1, "verify").get("placement").toString())
        .contains("\"nodeLosses\":2,\"rackLosses\":0,\"decayed\":true");
    assertThat(shards.run(0, "repair").at("/placement/moved").asInt()).isEqualTo(2);
    shards.delete(4, 5, 13);
    shards.run(0, "repair --missing");
    assertThat(shards.counts(18, DatanodeInfo::getXferAddr).values()).hasSize(9).containsOnly(2);
    shards.run(0, "verify");
    assertThat(fs.listStatus(shards.path(0).getParent())).hasSize(19);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rs:9,7|3|2|1|replicated, since stored once here",
        "rs:9,7 --replication 1|1|2|0|stored once.",
        "rs:9,6 --replication 2|2|1|1|stored 2 times."
      })
  void replicationStaysWhereItIsSaferUnlessOverridden(
      String code, short copies, int nodes, int racks, String says) throws IOException {
    Shards shards = new Shards(fixture, "/archives/" + UUID.randomUUID());
    Path file = Files.writeString(work.resolve("small"), "small");
    assertThat(
            fixture
                .cli()
                .expect(0, "shards encode --code " + code + " " + file + " " + shards.directory())
                .out())
        .contains(says);
    shards.delete(3);
    JsonNode placement = shards.run(0, "repair --missing").get("placement");
    assertThat(fs.getFileStatus(shards.path(3)).getReplication()).isEqualTo(copies);
    assertThat(placement.get("nodeLosses").asInt()).isEqualTo(nodes);
    assertThat(placement.get("rackLosses").asInt()).isEqualTo(racks);
  }

  @Test
  void anOrdinaryUserPlacesAndRepairsAndAReaderVerifies() throws IOException {
    Shards shards = new Shards(fixture, "/archives/guest");
    Noise.write(Files.newOutputStream(work.resolve("own")), 1_000_000);
    fixture
        .cli()
        .expectAs(
            "guest", 0, "shards encode --code rs:9,6 " + work.resolve("own") + " /archives/guest");
    shards.delete(3);
    long served = fixture.cluster.metrics().get(Metric.STREAMS_SERVED);
    fixture.cli().expectAs("guest", 0, "shards repair --missing /archives/guest");
    assertThat(fixture.cluster.metrics().get(Metric.STREAMS_SERVED) - served).isEqualTo(8);
    assertThat(shards.counts(9, DatanodeInfo::getXferAddr)).hasSize(9);
    fixture.cli().expectAs("reader", 0, "shards verify /archives/guest");
  }

  @Test
  void aSpaceQuotaThatTheShardsFitIsEnough() throws IOException {
    Shards shards = new Shards(fixture, "/archives/quota");
    fs.mkdirs(shards.path(0).getParent());
    fs.setQuota(shards.path(0).getParent(), 100, 12 << 20);
    Path file = Files.writeString(work.resolve("small"), "small");
    fixture
        .cli()
        .expect(0, "shards encode -Ddfs.blocksize=1m --code rs:9,6 " + file + " /archives/quota");
    assertThat(shards.counts(9, DatanodeInfo::getXferAddr)).hasSize(9);
  }

  /** The first release left shards to the directory's policy. */
  @Test
  void erasureCodedShardsAreStillRepaired() throws IOException {
    Shards shards = new Shards(fixture, "/archives/old");
    Noise.write(Files.newOutputStream(work.resolve("plain")), 100_000);
    fixture
        .cli()
        .expect(
            0,
            "shards encode --code rs:5,3 "
                + work.resolve("plain")
                + " file:"
                + work.resolve("old"));
    fs.copyFromLocalFile(
        new org.apache.hadoop.fs.Path(work.resolve("old").toUri()), shards.path(0).getParent());
    shards.delete(1);
    assertThat(shards.run(0, "repair --missing").get("bitsPerByte").asInt()).isEqualTo(24);
    assertThat(shards.run(0, "verify").has("placement")).isFalse();
  }
}
