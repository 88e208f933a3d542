package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.Stored;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfoStriped;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** DataNodes really die, and the NameNode itself orders the rebuilds. */
@Tag("slow")
class NameNodeIT {
  @TempDir Path directory;

  private static void write(
      EmbeddedCluster cluster, DistributedFileSystem fs, String name, String policy, long length)
      throws IOException {
    new NoiseFile(name, policy, length).inBlocksOf(2 << 20).write(cluster, fs);
  }

  private EmbeddedCluster start(Configuration conf, MiniDFSNNTopology topology, int nodes)
      throws IOException {
    return new EmbeddedCluster(
        new MiniDFSCluster.Builder(conf, directory.toFile())
            .nnTopology(topology)
            .numDataNodes(nodes)
            .build());
  }

  /** The rebuilder must find the name service by itself, to have the wrong block replaced. */
  private static void loseBesideAWrongBlock(EmbeddedCluster cluster, DistributedFileSystem fs)
      throws IOException {
    Group group = new NoiseFile("/small", "RS-2-3-64k", 50_000).write(cluster, fs).get(0);
    Stored stored = Stored.of(cluster, fs, "/small");
    ClusterFixture.change(
        stored.holder(2), group.block(2), true, bytes -> Arrays.fill(bytes, (byte) 0));
    ClusterFixture.lose(stored.holder(0), group.block(0));
    await()
        .untilAsserted(
            () ->
                assertThat(cluster.metrics())
                    .containsEntry(Metric.HEALED_BLOCKS, 1L)
                    .containsEntry(Metric.OPEN_FINDINGS, 0L));
    stored.assertHealed();
    assertThat(fs.listStatus(new org.apache.hadoop.fs.Path("/system/spoor-quarantine"))).hasSize(2);
  }

  @Test
  void oneDataNodeAndThenTwoAtOnce() throws IOException {
    try (EmbeddedCluster cluster =
        EmbeddedCluster.start(EmbeddedCluster.configuration(true), directory, 17)) {
      DistributedFileSystem fs = cluster.fs();
      write(cluster, fs, "/wide", "RS-10-4", 27_345_678);
      write(cluster, fs, "/usual", "RS-6-3", 30_000_001);
      write(cluster, fs, "/narrow", "RS-3-2", 7_000_000);
      write(cluster, fs, "/tiny", "RS-6-3", 1);
      assertThat(Stored.of(cluster, fs, "/wide", "/usual", "/narrow", "/tiny").lose(2))
          .isPositive();

      long tasks = cluster.stockCounter("ecReconstructionTasks");
      assertThat(Stored.of(cluster, fs, "/wide", "/usual", "/narrow", "/tiny").lose(0, 11))
          .isPositive();
      assertThat(cluster.stockCounter("ecFailedReconstructionTasks")).isZero();
      assertThat(cluster.stockCounter("ecReconstructionTasks")).isGreaterThan(tasks);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSourceWithDamagedChecksumsIsReplacedToo(boolean spoor) throws IOException {
    try (EmbeddedCluster cluster =
        EmbeddedCluster.start(EmbeddedCluster.configuration(spoor), directory, 7)) {
      write(cluster, cluster.fs(), "/file", "RS-3-2", 6 << 20);
      Stored stored = Stored.of(cluster, cluster.fs(), "/file");
      Group group = EmbeddedCluster.groups(cluster.fs(), "/file").get(0);
      // Stock reads only the first k sources that it is given, in the NameNode's own order.
      BlockInfoStriped known =
          (BlockInfoStriped)
              cluster
                  .mini()
                  .getNamesystem()
                  .getBlockManager()
                  .getStoredBlock(group.located().getBlock().getLocalBlock());
      int first = known.getStorageAndIndexInfos().iterator().next().getBlockIndex();
      String meta =
          stored
              .holder(first)
              .getFSDataset()
              .getBlockLocalPathInfo(group.block(first))
              .getMetaPath();
      try (RandomAccessFile file = new RandomAccessFile(meta, "rw")) {
        file.setLength(3);
      }
      cluster.kill(List.of(stored.holder((first + 1) % 5)));
      EmbeddedCluster.await("the replacement", () -> !Files.exists(Path.of(meta)));
      stored.assertHealed();
      assertThat(cluster.metrics().getOrDefault(Metric.STREAMS_SERVED, 0L) > 0).isEqualTo(spoor);
    }
  }

  @Test
  void afterAFailover() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setInt(DFSConfigKeys.DFS_HA_TAILEDITS_PERIOD_KEY, 1);
    try (EmbeddedCluster cluster = start(conf, MiniDFSNNTopology.simpleHATopology(), 7)) {
      cluster.mini().transitionToActive(0);
      DistributedFileSystem fs =
          (DistributedFileSystem) HATestUtil.configureFailoverFs(cluster.mini(), conf);
      write(cluster, fs, "/file", "RS-3-2", 6 << 20);
      Stored stored = Stored.of(cluster, fs, "/file");
      assertThat(stored.lose(1)).isOne();
      cluster.mini().transitionToStandby(0);
      cluster.mini().transitionToActive(1);
      cluster.mini().triggerBlockReports();
      stored.assertHealed();
      assertThat(stored.lose(4)).isOne();

      loseBesideAWrongBlock(cluster, fs);
      Path site = directory.resolve("site.xml");
      try (OutputStream out = Files.newOutputStream(site)) {
        fs.getConf().writeXml(out);
      }
      assertThat(
              new Cli(fs.getUri().toString()).run("scrub", "-conf", site.toString(), "/file").out())
          .contains("Checked 1 block groups");
      FileSystem.closeAll();
    }
  }

  @Test
  void twoFederatedNameServices() throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    try (EmbeddedCluster cluster = start(conf, MiniDFSNNTopology.simpleFederatedTopology(2), 7)) {
      List<Stored> pools = new ArrayList<>();
      for (int i = 0; i < 2; i++) {
        // Both pools number their blocks alike.
        write(cluster, cluster.mini().getFileSystem(i), "/file", "RS-3-2", 6_000_000 + i);
        pools.add(Stored.of(cluster, cluster.mini().getFileSystem(i), "/file"));
      }
      assertThat(pools.get(0).lose(1)).isPositive();
      pools.get(1).assertHealed();
      assertThat(pools.get(1).lose(3)).isPositive();
      pools.get(0).assertHealed();
      loseBesideAWrongBlock(cluster, cluster.mini().getFileSystem(1));
    }
  }

  @Test
  void whileOneNodeIsDecommissionedAndOneIsInMaintenance() throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    // While a node enters maintenance, the NameNode can name one target too many. Hadoop's worker
    // drops such an order before Spoor sees it, so the NameNode must soon order again.
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 5);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    try (EmbeddedCluster cluster = EmbeddedCluster.start(conf, directory, 13)) {
      write(cluster, cluster.fs(), "/file", "RS-6-3", 12 << 20);
      Stored stored = Stored.of(cluster, cluster.fs(), "/file");
      var nodes = cluster.mini().getNamesystem().getBlockManager().getDatanodeManager();
      DataNode victim = stored.holder(5);
      nodes
          .getDatanodeAdminManager()
          .startDecommission(nodes.getDatanode(stored.holder(0).getDatanodeId()));
      var resting = nodes.getDatanode(stored.holder(7).getDatanodeId());
      nodes.getDatanodeAdminManager().startMaintenance(resting, Long.MAX_VALUE);
      cluster.kill(List.of(victim));
      EmbeddedCluster.await(
          "the rebuild",
          () -> EmbeddedCluster.groups(cluster.fs(), "/file").get(0).holders().containsKey(5));
      assertThat(cluster.spoorTasks()).isPositive();
      nodes.getDatanodeAdminManager().stopMaintenance(resting);
      stored.assertHealed();
    }
  }
}
