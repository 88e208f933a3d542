package io.spoor.cluster.drain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.ha.ConfiguredFailoverProxyProvider;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code spoor drain}, with the stored bytes and fsck as the oracles. */
@Tag("slow")
class DrainIT {
  @TempDir java.nio.file.Path directory;
  private EmbeddedCluster cluster;
  private Decommissioning data;
  private Cli cli;

  private void start(Configuration conf, int nodes, int racks) throws IOException {
    cluster =
        new EmbeddedCluster(
            new MiniDFSCluster.Builder(conf, directory.toFile())
                .numDataNodes(nodes)
                .racks(
                    IntStream.range(0, nodes)
                        .mapToObj(i -> "/rack" + i % racks)
                        .toArray(String[]::new))
                .storageTypes(new StorageType[] {StorageType.DISK, StorageType.ARCHIVE})
                .build());
    data = new Decommissioning(cluster, cluster.fs(), 0);
    cli =
        new Cli(
            cluster.fs().getUri().toString(),
            "-Ddfs.namenode.http-address=127.0.0.1:"
                + cluster.mini().getNameNode().getHttpAddress().getPort());
  }

  @AfterEach
  void stop() {
    cluster.close();
  }

  private JsonNode drain(int exit, String... words) throws IOException {
    Cli.Result result =
        cli.run(
            Stream.concat(Stream.of("drain", "--json"), Stream.of(words)).toArray(String[]::new));
    assertThat(result.exit()).as(result.toString()).isEqualTo(exit);
    return result.json();
  }

  private void awaitFirstBlock(CompletableFuture<Cli.Result> drain) {
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> drain.isDone() || cluster.metrics().get(Metric.DRAINED_BLOCKS) > 0);
    assertThat(drain.getNow(null)).as("it is still running").isNull();
  }

  private void assertHealthy() throws Exception {
    assertThat(data.fsck())
        .contains(
            "is HEALTHY",
            "Unsatisfactory placement block groups: 0",
            "Under-erasure-coded block groups: 0",
            "Corrupt block groups: 0");
  }

  @Test
  void aWholeRackLeavesWithEveryKindOfFile() throws Exception {
    Configuration conf = Decommissioning.configuration();
    conf.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, true);
    conf.set("dfs.encrypt.data.transfer.cipher.suites", "AES/CTR/NoPadding");
    conf.setBoolean(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_VALIDATION_KEY, true);
    start(conf, 12, 4);
    data.fs.mkdirs(new Path("/cold"));
    data.fs.setStoragePolicy(new Path("/cold"), "COLD");
    for (String codec : List.of("RS", "BRS", "RS-LEGACY")) {
      data.write("/d/" + codec, codec + "-6-3-64k", 13_000_001);
      data.write("/d/short-" + codec, codec + "-6-3-64k", 200_001);
      data.write("/d/narrow-" + codec, codec + "-2-1-1024k", 6_500_000);
    }
    data.write("/d/xor", "XOR-2-1-1024k", 8_500_000);
    data.write("/cold/file", "RS-6-3-64k", 3_000_000);
    data.write("/d/gone", "RS-6-3-64k", 7_000_000);
    data.fs.allowSnapshot(new Path("/d"));
    data.fs.createSnapshot(new Path("/d"), "s");
    data.fs.delete(new Path("/d/gone"), false);
    data.digests.put("/d/.snapshot/s/gone", data.digests.remove("/d/gone"));
    data.fs.setTimes(new Path("/d/RS"), 1000, 2000);
    List<String> rack = new ArrayList<>();
    long blocks = 0;
    cluster.mini().triggerHeartbeats();
    for (DatanodeInfo node : data.fs.getDataNodeStats()) {
      if (node.getNetworkLocation().equals("/rack0")) {
        rack.add(data.leave(node));
        blocks += node.getNumBlocks();
      }
    }
    JsonNode forecast = drain(0, "--dry-run", String.join(",", rack));
    assertThat(forecast.get("blocks").asLong()).isEqualTo(blocks);
    assertThat(cluster.metrics().get(Metric.DRAINED_BLOCKS)).isZero();

    JsonNode result = drain(0, rack.toArray(String[]::new));
    assertThat(data.fs.getFileStatus(new Path("/d/RS")).getAccessTime()).isEqualTo(2000);
    assertThat(List.of(result.get("blocks").asLong(), cluster.metrics().get(Metric.DRAINED_BLOCKS)))
        .containsOnly(blocks);
    assertThat(result.get("bytes")).isEqualTo(forecast.get("bytes"));
    assertThat(cluster.spoorTasks()).isPositive();
    assertThat(cluster.isBusy()).isFalse();
    data.assertDrained();
    assertHealthy();
    assertThat(EmbeddedCluster.groups(data.fs, "/cold/file").get(0).located().getStorageTypes())
        .containsOnly(StorageType.ARCHIVE);
    assertThat(drain(0, rack.get(0)).get("blocks").asInt()).isZero();
    assertThat(data.fs.listStatus(new Path("/system"))).isEmpty();
  }

  @Test
  void aRebuildThatDiffersNeverBecomesAReplica() throws Exception {
    start(Decommissioning.configuration(), 4, 1);
    data.write("/sound", "RS-2-1-1024k", 2 << 20);
    data.write("/xor", "XOR-2-1-1024k", 2 << 20);
    Group group = EmbeddedCluster.groups(data.fs, "/xor").get(0);
    DataNode wrong = cluster.node(group.holder(1));
    ClusterFixture.invert(wrong, group.block(1), 1_000_000, true);
    JsonNode result = drain(1, data.leave(group.holder(0))).at("/nameServices/0");
    assertThat(result.at("/left/differs").asInt()).isOne();
    assertThat(result.get("suspectFiles").toString()).isEqualTo("[\"/xor\"]");
    assertThat(cluster.mini().getDataNodes())
        .filteredOn(node -> node.getFSDataset().contains(group.block(0)))
        .hasSize(1);
    assertThat(data.read("/sound")).isEqualTo(data.digests.get("/sound"));
    assertThat(cluster.metrics().get(Metric.DRAIN_FAILURES)).isOne();
  }

  @Test
  void mistakesAreRefusedAndSoIsASecondDrain() throws Exception {
    start(Decommissioning.configuration(), 7, 1);
    for (int i = 0; i < 4; i++) {
      data.write("/" + i, "RS-3-2-64k", 9 << 20);
    }
    DatanodeInfo node = data.holder("/0", 0);
    assertThat(cli.run("drain", "127.0.0.1:1").err())
        .hasLineCount(1)
        .contains("no DataNode is called 127.0.0.1:1", "-report");
    assertThat(cli.run("drain", node.getXferAddr()).err())
        .hasLineCount(1)
        .contains("not decommissioning", "-refreshNodes");
    String name = data.leave(node);
    UserGroupInformation guest =
        UserGroupInformation.createUserForTesting("guest", new String[] {"guests"});
    assertThat(
            guest.doAs((PrivilegedExceptionAction<Cli.Result>) () -> cli.run("drain", name)).err())
        .contains("superuser");
    NodeClient asGuest = new NodeClient(data.fs.getConf(), guest, false, Duration.ofSeconds(20));
    assertThatThrownBy(() -> asGuest.rebuild(node, null))
        .hasMessageContaining("only the HDFS superuser");

    CompletableFuture<Cli.Result> first =
        CompletableFuture.supplyAsync(() -> cli.run("drain", "--rate", "1m", "localhost"));
    awaitFirstBlock(first);
    Cli.Result second = cli.run("drain", name);
    assertThat(second.exit()).isEqualTo(2);
    assertThat(second.err()).contains("another drain is running");
    data.fs.delete(new Path("/3"), false);
    data.digests.remove("/3");
    assertThat(first.get().exit()).as(first.get().toString()).isZero();
    assertThat(first.get().err()).containsPattern("[0-9]+%, [0-9]+ s left");
    data.assertDrained();
  }

  @Test
  void itGoesOnAfterAKillWithoutADeadTargetOrOneWithoutThePlugin() throws Exception {
    start(Decommissioning.configuration(), 5, 1);
    data.write("/file", "RS-3-2-64k", 30 << 20);
    cluster.mini().startDataNodes(cluster.mini().getConfiguration(0), 2, true, null, null);
    Configuration stock = new Configuration(cluster.mini().getConfiguration(0));
    stock.unset(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY);
    cluster.mini().startDataNodes(stock, 1, true, null, null);
    cluster.mini().waitActive();
    String name = data.leave(data.holder("/file", 4));
    Process killed =
        new ProcessBuilder(
                ProcessCluster.CHECKOUT + "/bin/spoor",
                "drain",
                "--rate",
                "1m",
                "-fs",
                cli.uri(),
                name)
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("out").toFile())
            .start();
    try {
      await()
          .atMost(Duration.ofMinutes(3))
          .until(() -> cluster.metrics().get(Metric.DRAINED_BLOCKS) > 1);
    } finally {
      killed.destroyForcibly().waitFor();
    }
    // The NameNode has not noticed this death yet.
    cluster.mini().startDataNodes(cluster.mini().getConfiguration(0), 1, true, null, null);
    cluster.mini().waitActive();
    cluster.mini().stopDataNode(8);
    // Orders outlive the command that gave them, so what is left is counted once they have ended.
    await()
        .until(
            () ->
                !cluster.isBusy()
                    && cluster.metrics().get(Metric.OPEN_TASKS) == 0
                    && data.read("/file").size()
                        == 40 + cluster.metrics().get(Metric.DRAINED_BLOCKS));
    long left = 10 - cluster.metrics().get(Metric.DRAINED_BLOCKS);
    assertThat(left).as("the kill came in time").isPositive();
    assertThat(drain(0, name).get("blocks").asLong()).isEqualTo(left);
    assertThat(cluster.metrics().get(Metric.DRAINED_BLOCKS)).isEqualTo(10);
    data.assertDrained();
  }

  @Test
  void lostBlocksAndHdfsOwnCopiesGoFirstAndTheLeavingNodeMayDie() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setLong(DFSConfigKeys.DFS_DATANODE_DATA_TRANSFER_BANDWIDTHPERSEC_KEY, 20_000);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 8);
    start(conf, 8, 1);
    data.write("/file", "RS-3-2-64k", 45 << 20);
    DatanodeInfo leaving = data.holder("/file", 0);
    String name = data.leave(leaving);
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> cluster.node(leaving).getXmitsInProgress() > 0);
    CompletableFuture<Cli.Result> drain =
        CompletableFuture.supplyAsync(() -> cli.run("drain", "--rate", "1m", name));
    awaitFirstBlock(drain);
    cluster.kill(List.of(cluster.node(leaving)));
    assertThat(drain.get().exit()).as(drain.get().toString()).isZero();
    assertThat(drain.get().out()).contains("is dead");
    await()
        .atMost(Duration.ofSeconds(90))
        .until(() -> data.read("/file").equals(data.digests.get("/file")));
  }

  @Test
  void aFederationWithAFailover() throws Exception {
    Configuration conf = Decommissioning.configuration();
    conf.setInt(DFSConfigKeys.DFS_HA_TAILEDITS_PERIOD_KEY, 1);
    cluster =
        new EmbeddedCluster(
            new MiniDFSCluster.Builder(conf, directory.toFile())
                .nnTopology(MiniDFSNNTopology.simpleHAFederatedTopology(2))
                .numDataNodes(6)
                .build());
    Configuration client = new Configuration(cluster.mini().getConfiguration(0));
    client.unset(DFSConfigKeys.DFS_NAMESERVICE_ID);
    List<Decommissioning> pools = new ArrayList<>();
    for (int pool = 0; pool < 2; pool++) {
      cluster.mini().transitionToActive(2 * pool);
      client.set(
          "dfs.client.failover.proxy.provider.ns" + pool,
          ConfiguredFailoverProxyProvider.class.getName());
      DistributedFileSystem fs =
          (DistributedFileSystem) FileSystem.newInstance(URI.create("hdfs://ns" + pool), client);
      pools.add(new Decommissioning(cluster, fs, 2 * pool));
      pools.get(pool).write("/file", "RS-3-2-64k", 15 << 20);
      // A standby that knows no blocks calls the DataNode decommissioned, and drain leaves those to
      // HDFS, which here rebuilds nothing.
      HATestUtil.waitForStandbyToCatchUp(
          cluster.mini().getNameNode(2 * pool), cluster.mini().getNameNode(2 * pool + 1));
    }
    DatanodeInfo leaving = pools.get(0).holder("/file", 0);
    for (int nameNode = 0; nameNode < 4; nameNode++) {
      new Decommissioning(cluster, null, nameNode).leave(leaving);
    }
    java.nio.file.Path site = directory.resolve("site.xml");
    try (OutputStream out = Files.newOutputStream(site)) {
      client.writeXml(out);
    }
    CompletableFuture<Cli.Result> drain =
        CompletableFuture.supplyAsync(
            () ->
                new Cli("")
                    .run(
                        "drain",
                        "--rate",
                        "1m",
                        "-conf",
                        site.toString(),
                        "--json",
                        leaving.getXferAddr()));
    awaitFirstBlock(drain);
    cluster.mini().transitionToStandby(0);
    cluster.mini().transitionToActive(1);
    assertThat(drain.get().exit()).as(drain.get().toString()).isZero();
    assertThat(drain.get().json().get("nameServices").findValuesAsText("nameService"))
        .containsExactly("hdfs://ns0", "hdfs://ns1");
    // A scrub that begins at the old active NameNode goes on at the new one.
    assertThat(new Cli("hdfs://ns0").run("scrub", "-conf", site.toString(), "/file").exit())
        .isZero();
    for (Decommissioning pool : pools) {
      pool.assertDrained();
      pool.fs.close();
    }
  }
}
