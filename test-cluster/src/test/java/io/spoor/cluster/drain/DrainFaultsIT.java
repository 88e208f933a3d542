package io.spoor.cluster.drain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.BlockFiles;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.hdfs.server.namenode.metrics.NameNodeMetrics;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Drain beside HDFS's own copies, and where the NameNode does not tell all. */
@Tag("slow")
class DrainFaultsIT {
  private ClusterFixture fixture;
  private EmbeddedCluster cluster;
  private Decommissioning data;
  private Cli cli;

  private void start(Configuration conf, int nodes, int racks) throws IOException {
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    fixture = new ClusterFixture(conf, nodes, racks);
    cluster = fixture.cluster;
    data = new Decommissioning(cluster, cluster.fs(), 0);
    cli = fixture.cli();
  }

  @AfterEach
  void stop() throws IOException {
    fixture.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void severalNodesLeaveAndLittleIsMadeTwice(boolean paced) throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setLong(DFSConfigKeys.DFS_DATANODE_DATA_TRANSFER_BANDWIDTHPERSEC_KEY, 300_000);
    if (paced) {
      conf.set(
          DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    }
    start(conf, 13, 1);
    new NoiseFile("/file", "RS-6-3-64k", 60L * 6 << 18).inBlocksOf(1 << 18).write(cluster, data.fs);
    data.digests.put("/file", data.read("/file"));
    String pool = cluster.mini().getNamesystem().getBlockPoolId();
    List<DataNode> nodes = List.copyOf(cluster.mini().getDataNodes());
    long held = 0;
    for (DataNode node : nodes.subList(0, 3)) {
      held += BlockFiles.of(node, pool).size();
      data.leave(node.getDatanodeId());
    }
    // HDFS has its targets chosen, and its copies running, before drain begins.
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> nodes.subList(0, 3).stream().allMatch(node -> node.getXmitsInProgress() > 4));
    long rebuilt = cli.expect(0, "drain --json").json().get("blocks").asLong();
    data.assertDrained();
    await().until(() -> !cluster.isBusy());
    assertThat(rebuilt).isGreaterThan(held / 4);
    assertThat(rebuilt + cluster.stockCounter("blocksReplicated")).isBetween(held, held * 11 / 10);
    BlockFiles.assertNoPairs(nodes, pool);
  }

  @Test
  void withoutTheNameNodesWebPortItStillDrains() throws Exception {
    start(Decommissioning.configuration(), 6, 1);
    data.write("/file", "RS-3-2-64k", 1_000_000);
    String name = data.leave(data.holder("/file", 0));
    assertThat(
            new Cli(
                    data.fs.getUri().toString(),
                    "-Ddfs.namenode.http-address=" + data.fs.getUri().getAuthority())
                .expect(0, "drain " + name)
                .out())
        .contains("rebuilt 1 blocks");
    data.assertDrained();
  }

  @Test
  void aCopyEndsWhenItsReplicaIsDeleted() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setLong(DFSConfigKeys.DFS_DATANODE_DATA_TRANSFER_BANDWIDTHPERSEC_KEY, 100_000);
    start(conf, 6, 1);
    data.write("/file", "RS-3-2-64k", 3 << 20);
    var group = EmbeddedCluster.groups(data.fs, "/file").get(0);
    long written = cluster.stockCounter("bytesWritten");
    data.leave(group.holder(0));
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> cluster.stockCounter("bytesWritten") > written);
    cluster
        .node(group.holder(0))
        .getFSDataset()
        .invalidate(group.block(0).getBlockPoolId(), new Block[] {group.block(0).getLocalBlock()});
    await().atMost(Duration.ofSeconds(30)).until(() -> !cluster.isBusy());
    assertThat(cluster.stockCounter("blocksReplicated")).isZero();
  }

  @Test
  void withoutAFileItFindsTheCodecByTheProof() throws Exception {
    start(Decommissioning.configuration(), 10, 1);
    data.write("/z/rs", "RS-6-3-64k", 1_000_000);
    data.write("/z/brs", "BRS-6-3-64k", 1_000_000);

    List<DatanodeInfo> both =
        new ArrayList<>(EmbeddedCluster.groups(data.fs, "/z/rs").get(0).holders().values());
    both.retainAll(EmbeddedCluster.groups(data.fs, "/z/brs").get(0).holders().values());
    String name = data.leave(both.get(0));
    // Fsck gives no path for a file that only a snapshot holds.
    data.fs.allowSnapshot(new Path("/"));
    data.fs.createSnapshot(new Path("/"), "s");
    data.fs.delete(new Path("/z"), true);
    for (String file : List.of("/z/rs", "/z/brs")) {
      data.digests.put("/.snapshot/s" + file, data.digests.remove(file));
    }
    long listings = listings();
    assertThat(cli.expect(0, "drain " + name).out()).contains("rebuilt 2 blocks");
    assertThat(listings()).as("it walks no directory").isEqualTo(listings);
    assertThat(cluster.metrics().get(Metric.DRAIN_FAILURES)).as("wrong guesses").isPositive();
    assertThat(cluster.metrics().get(Metric.VERIFICATION_FAILURES)).as("false alarms").isZero();
    data.assertDrained();
  }

  private static long listings() throws ReflectiveOperationException {
    return ((MutableCounterLong)
            ClusterFixture.field(NameNodeMetrics.class, "getListingOps")
                .get(NameNode.getNameNodeMetrics()))
        .value();
  }

  @Test
  void whatCannotBeMovedIsNamedWithItsReason() throws Exception {
    start(Decommissioning.configuration(), 6, 3);
    data.write("/wide", "RS-4-2-64k", 1_000_000);
    data.write("/narrow", "RS-2-1-64k", 1_000_000);
    assertThat(cli.expect(1, "drain --dry-run /rack0").out())
        .contains(
            "RS-4-2-64k needs 6 DataNodes, and has 4 that stay",
            "  /wide",
            "racks that stay cannot hold RS-2-1-64k",
            "  /narrow");
    assertThat(cli.expect(2, "drain").err()).contains("no DataNode is decommissioning");
    String name = data.leave(data.holder("/narrow", 0));
    assertThat(cli.expect(1, "drain " + name).out())
        .contains(
            "rebuilt 1 blocks",
            "too few DataNodes stay",
            "needs 6 DataNodes, and has 5",
            "  /wide");
  }

  @Test
  void openFilesAndThoseWithoutChecksumsAreLeftAtOnce() throws Exception {
    start(Decommissioning.configuration(), 5, 1);
    data.write("/first", "RS-3-2-64k", 1_000_000);
    Path bare = new Path("/bare");
    cluster.write(
        data.fs,
        "/bare",
        () ->
            Noise.write(
                data.fs
                    .createFile(bare)
                    .ecPolicyName("RS-3-2-64k")
                    .checksumOpt(new Options.ChecksumOpt(DataChecksum.Type.NULL, 512))
                    .build(),
                1_000_000));
    try (OutputStream open =
        data.fs
            .createFile(new Path("/open"))
            .ecPolicyName("RS-3-2-64k")
            .blockSize(1 << 20)
            .build()) {
      open.write(new byte[9 << 19]);
      await()
          .until(
              () ->
                  EmbeddedCluster.groups(data.fs, "/open").size() > 0
                      && EmbeddedCluster.groups(data.fs, "/open").get(0).isWhole());
      cluster
          .mini()
          .startDataNodes(
              cluster.mini().getConfiguration(0), 1, true, null, new String[] {"/rack0"});
      cluster.mini().waitActive();
      JsonNode result =
          cli.expect(1, "drain --json " + data.leave(data.holder("/first", 0)))
              .json()
              .at("/nameServices/0");
      assertThat(result.get("files").toString())
          .isEqualTo("{\"beingWritten\":[\"/open\"],\"noChecksums\":[\"/bare\"]}");
      assertThat(result.get("blocks").asInt()).isEqualTo(2);
      assertThat(cluster.metrics().get(Metric.DRAIN_FAILURES)).isOne();
    }
  }

  @Test
  void itOutlastsTheNameNodeAndSaysHowFarItCameWhenItIsStopped(
      @TempDir java.nio.file.Path directory) throws Exception {
    Configuration conf = Decommissioning.configuration();
    java.nio.file.Path excluded = Files.writeString(directory.resolve("excluded"), "");
    conf.set(DFSConfigKeys.DFS_HOSTS_EXCLUDE, excluded.toString());
    start(conf, 5, 1);
    data.write("/file", "RS-3-2-64k", 60 << 20);
    cluster
        .mini()
        .startDataNodes(cluster.mini().getConfiguration(0), 1, true, null, new String[] {"/rack0"});
    cluster.mini().waitActive();
    String name = data.holder("/file", 0).getXferAddr();
    Files.writeString(excluded, name);
    cluster.mini().getNamesystem().getBlockManager().getDatanodeManager().refreshNodes(conf);
    java.nio.file.Path out = directory.resolve("out");
    Process drain =
        new ProcessBuilder(
                ProcessCluster.CHECKOUT + "/bin/spoor", "drain", "--rate", "400k", "-fs", cli.uri())
            .redirectErrorStream(true)
            .redirectOutput(out.toFile())
            .start();
    try {
      await()
          .atMost(Duration.ofMinutes(2))
          .until(() -> !drain.isAlive() || cluster.metrics().get(Metric.DRAINED_BLOCKS) > 0);
      cluster.mini().restartNameNode(true);
      long before = cluster.metrics().get(Metric.DRAINED_BLOCKS);
      await()
          .atMost(Duration.ofMinutes(2))
          .until(
              () -> !drain.isAlive() || cluster.metrics().get(Metric.DRAINED_BLOCKS) > before + 2);
      drain.destroy();
      assertThat(drain.waitFor()).as(Files.readString(out)).isEqualTo(143);
    } finally {
      drain.destroyForcibly();
    }
    assertThat(Files.readString(out))
        .containsPattern("[0-9]+ of 20 blocks done")
        .containsPattern("rebuilt [0-9]+ blocks")
        .contains("Stopped before the end")
        .doesNotContain("Exception", "closed");

    // After a failover the NameNode lists nothing of a DataNode until its next report.
    for (var node :
        cluster.mini().getNamesystem().getBlockManager().getDatanodeManager().getDatanodes()) {
      for (var storage : node.getStorageInfos()) {
        ClusterFixture.field(storage.getClass(), "blockContentsStale").set(storage, true);
      }
    }
    cli.expect(0, "drain");
    data.assertDrained();
  }
}
