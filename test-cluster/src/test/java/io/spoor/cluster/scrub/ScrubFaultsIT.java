package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.Past;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.scrub.ScrubOptions;
import io.spoor.hdfs.internal.scrub.ScrubReport;
import io.spoor.hdfs.internal.scrub.Scrubber;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.crypto.key.KeyProvider;
import org.apache.hadoop.crypto.key.KeyProviderFactory;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.security.token.block.DataEncryptionKey;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Scrub and heal while DataNodes leave, rest, refuse and restart. Each test has RS-3-2 on a small
 * cluster.
 */
@Tag("slow")
class ScrubFaultsIT {
  @TempDir java.nio.file.Path directory;
  private ClusterFixture fixture;
  private DistributedFileSystem fs;
  private Cli cli;

  private Group start(int nodes, String... settings) throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    for (int i = 0; i < settings.length; i += 2) {
      conf.set(settings[i], settings[i + 1]);
    }
    fixture = new ClusterFixture(conf, nodes);
    fs = fixture.cluster.fs();
    cli = fixture.cli();
    return fixture.write("/file", "RS-3-2-64k", 1_000_000);
  }

  @AfterEach
  void stop() throws IOException {
    fixture.close();
  }

  private Group now() throws IOException {
    return EmbeddedCluster.groups(fs, "/file").get(0);
  }

  @Test
  void everyCopyCountsAfterADecommission() throws Exception {
    Group group = start(8);
    Decommissioning data = new Decommissioning(fixture.cluster, fs, 0);
    Map<Long, String> truth = data.read("/file");
    new Past(fixture, group).play("noise1");
    data.leave(group.holder(1));
    data.assertDrained();
    java.nio.file.Path replaced = fixture.meta(now(), 1);
    assertThat(cli.expect(0, "scrub --heal /file").out()).contains("2 healed");
    assertThat(data.read("/file")).isEqualTo(truth);
    assertThat(now().isAtRest()).isTrue();
    // A late report of the deletion would make the NameNode forget the next block that it copies
    // there.
    await().atMost(Duration.ofSeconds(30)).until(() -> !Files.exists(replaced));
    fixture.cluster.mini().triggerDeletionReports();

    data.leave(group.holder(2));
    data.assertDrained();
    new Past(fixture, now()).play("noise2");
    assertThat(cli.expect(1, "scrub --json /file").json().get("findings").findValuesAsText("node"))
        .containsExactly(now().holder(2).getXferAddr());
    cli.expect(0, "scrub --heal --force /file");
    assertThat(data.read("/file")).isEqualTo(truth);
    fixture.cluster.mini().stopDataNode(group.holder(2).getXferAddr());
    assertThat(now().located().getLocations()).anyMatch(group.holder(2)::equals);
    cli.expect(0, "scrub /file");
  }

  @Test
  void aHolderInMaintenanceOrANameNodeInSafeModeIsNoLoss() throws Exception {
    Group group = start(5);
    assertThat(cli.expect(0, "scrub /file").out()).contains("0 not checked");
    new Past(fixture, fixture.write("/full", "RS-3-2-64k", 500_000)).play("zeros4");
    for (String run : List.of("scrub --heal --dry-run /full", "scrub --heal /full")) {
      assertThat(cli.expect(1, run).out())
          .contains("needs 6 DataNodes", "a further DataNode is needed");
    }
    assertThat(fs.exists(new Path("/system/spoor-quarantine"))).isFalse();

    var nodes = fixture.cluster.mini().getNamesystem().getBlockManager().getDatanodeManager();
    fixture.cluster.mini().getNamesystem().writeLock();
    try {
      nodes
          .getDatanodeAdminManager()
          .startMaintenance(nodes.getDatanode(group.holder(1)), Long.MAX_VALUE);
    } finally {
      fixture.cluster.mini().getNamesystem().writeUnlock("test");
    }
    await().until(() -> !now().isWhole());
    assertThat(cli.expect(3, "scrub /file").out())
        .contains("UNCHECKED", group.holder(1).getXferAddr() + " is in maintenance");

    fs.getClient()
        .reportBadBlocks(
            new LocatedBlock[] {
              new LocatedBlock(group.block(2), new DatanodeInfo[] {group.holder(2)})
            });
    fs.getClient().setSafeMode(SafeModeAction.SAFEMODE_ENTER, true);
    assertThat(cli.expect(3, "scrub /file").out()).contains("safe mode").doesNotContain("MISSING");
  }

  @Test
  void theOldCopyStaysIfTheTargetRefusesTheNewOne() throws Exception {
    start(6, "dfs.client.socket-timeout", "20000");
    Group group = new Past(fixture, fixture.write("/small", "RS-3-2-64k", 150_000)).play("zeros4");
    DataNode target = fixture.order(group, 4).rebuilder();
    DataNodeFaultInjector usual = DataNodeFaultInjector.get();
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void noRegistration() throws IOException {
            if (Thread.currentThread().getName().matches(".*Receiving block .*blk_-.*")) {
              throw new IOException("refused");
            }
          }
        });
    try {
      assertThat(cli.expect(1, "scrub --heal /small").out())
          .contains("NOT HEALED", target.getDatanodeId().getXferAddr(), "did not take");
    } finally {
      DataNodeFaultInjector.set(usual);
    }
    assertThat(EmbeddedCluster.groups(fs, "/small").get(0).holders()).isEqualTo(group.holders());
  }

  @Test
  void aStateServesOneScrubAndMustLeadSomewhere() throws Exception {
    start(5);
    for (int i = 0; i < 3; i++) {
      fixture.write("/more/" + i, "RS-3-2-64k", 1_000_000);
    }
    java.nio.file.Path state = directory.resolve("state");
    String command = "scrub --state " + state + " /more";
    CompletableFuture<Cli.Result> first =
        CompletableFuture.supplyAsync(() -> cli.expect(0, command + " --rate 1m"));
    await().atMost(Duration.ofSeconds(30)).until(() -> Files.exists(state));
    assertThat(cli.expect(2, command).err()).contains("another scrub with the state " + state);
    first.get();
    assertThat(directory).isEmptyDirectory();

    cli.expect(4, command + " --for 1ms");
    String saved = Files.readString(state);
    Files.writeString(state, saved.replaceAll("\"path\":\"/more/.", "\"path\":\"/more/z"));
    assertThat(cli.expect(2, command).err()).contains(state + " goes on from /more/z");
    assertThat(state).exists();

    Noise.write(Files.newOutputStream(directory.resolve("plain")), 1000);
    cli.expect(0, "shards encode --code rs:5,2 " + directory.resolve("plain") + " /shards");
    try (Lock other =
        Lock.beside(new Place(fs, new Path("/shards/manifest")), "repair", Ticker.SYSTEM)) {
      assertThat(cli.expect(2, "shards repair /shards").err()).contains("another repair");
      other.check();
    }
    cli.expect(0, "shards repair /shards");
  }

  @Test
  void aKeyThatTheClusterHasForgottenIsFetchedAgain() throws Exception {
    start(
        5,
        DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY,
        "true",
        DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY,
        "true");
    DataEncryptionKey real = fs.getClient().newDataEncryptionKey();
    DataEncryptionKey stale =
        new DataEncryptionKey(
            real.keyId + 1000,
            real.blockPoolId,
            real.nonce,
            real.encryptionKey,
            real.expiryDate,
            real.encryptionAlgorithm);
    ClusterFixture.field(DFSClient.class, "encryptionKey").set(fs.getClient(), stale);
    try (ClusterClient cluster = new ClusterClient(fs)) {
      ScrubReport report =
          Scrubber.scrub(
                  cluster, ScrubOptions.checking(List.of(new Path("/file"))), (share, words) -> {})
              .report();
      assertThat(report.findings()).isEmpty();
      assertThat(report.groups()).isOne();
    }
  }

  @Test
  void salvageDecryptsAFileOfAnEncryptionZone() throws Exception {
    String keys = "jceks://file" + directory.resolve("keys.jks");
    Configuration conf = new Configuration();
    KeyProvider provider = KeyProviderFactory.get(URI.create(keys), conf);
    provider.createKey("key", KeyProvider.options(conf));
    provider.flush();
    start(5, "hadoop.security.key.provider.path", keys);
    fs.mkdirs(new Path("/zone"));
    fs.createEncryptionZone(new Path("/zone"), "key");
    Group group = fixture.write("/zone/file", "RS-3-2-64k", 500_001);
    byte[] truth = DFSTestUtil.readFileAsBytes(fs, new Path("/zone/file"));
    new Past(fixture, group).play("noise1");
    cli.expect(0, "salvage /zone/file " + directory);
    assertThat(directory.resolve("reading-01-file")).hasBinaryContent(truth);
  }
}
