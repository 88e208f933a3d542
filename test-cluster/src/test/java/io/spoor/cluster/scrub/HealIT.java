package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Past;
import io.spoor.cluster.support.Stored;
import io.spoor.hdfs.internal.ipc.Discard;
import io.spoor.hdfs.internal.ipc.NodeClient;
import java.io.IOException;
import java.nio.file.Files;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockIdManager;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code scrub --heal}, and the way out of DATA AT RISK. The original bytes are the oracle. */
@Tag("slow")
class HealIT {
  private static ClusterFixture fixture;
  private static DistributedFileSystem fs;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 3);
    fixture = new ClusterFixture(conf, 15);
    fs = fixture.cluster.fs();
    // A DataNode lists its changes in the order of their hashes. With such ids, a block that it has
    // received comes before one of a lower index that it has deleted.
    BlockIdManager ids = blocks().getBlockIdManager();
    ids.setLastAllocatedStripedBlockId(ids.getLastAllocatedStripedBlockId() + 0xF0000);
  }

  private static BlockManager blocks() {
    return fixture.cluster.mini().getNamesystem().getBlockManager();
  }

  private static void limitStreams(int streams) throws ReflectiveOperationException {
    for (String limit : List.of("maxReplicationStreams", "replicationStreamsHardLimit")) {
      ClusterFixture.field(BlockManager.class, limit).setInt(blocks(), streams);
    }
  }

  /** The NameNode's own rebuilds would hide a block that heal has lost. */
  @BeforeEach
  void forbidOrders() throws ReflectiveOperationException {
    limitStreams(0);
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  private static void damage(Group group, String kind, String indices) throws IOException {
    for (String index : indices.split(" ")) {
      fixture.damage(group, Integer.parseInt(index), kind);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "RS-3-2, zeros, 0",
    "RS-6-3, noise, 1 7",
    "RS-10-4, apart, 0 5 13",
    "BRS-6-3, noise, 8"
  })
  void wrongBlocksComeBackAsTheyWereWritten(String policy, String kind, String wrong)
      throws Exception {
    String file = "/" + policy;
    Group group = fixture.write(file, policy + "-64k", 3_000_001);
    Stored stored = Stored.of(fixture.cluster, fs, file);
    damage(group, kind, wrong);
    int first = Integer.parseInt(wrong.split(" ")[0]);
    byte[] spoilt = Files.readAllBytes(fixture.file(group, first));
    Cli.Result dry = fixture.cli().run("scrub", "--heal", "--dry-run", file);
    assertThat(dry.exit()).isOne();
    assertThat(dry.out()).contains("WOULD HEAL");
    assertThat(EmbeddedCluster.groups(fs, file).get(0).holders()).isEqualTo(group.holders());

    Cli.Result healed = fixture.cli().run("scrub", "--heal", "--json", file);
    assertThat(healed.exit()).as(healed.toString()).isZero();
    assertThat(healed.json().get("heals").findValuesAsText("outcome"))
        .hasSize(wrong.split(" ").length)
        .containsOnly("healed");
    assertThat(healed.json().get("wrongDataFiles"))
        .hasSize(first < group.policy().getNumDataUnits() ? 1 : 0);
    stored.assertHealed();
    Path copy = new Path(healed.json().at("/heals/0/detail").asText());
    assertThat(DFSTestUtil.readFileAsBytes(fs, copy)).isEqualTo(spoilt);
    assertThat(DFSTestUtil.readFile(fs, copy.suffix(".txt")))
        .contains("file: " + file, group.holder(first).getXferAddr());
    assertThat(fs.getFileStatus(copy).getPermission()).hasToString("rw-------");
    assertThat(fixture.cli().run("scrub", file).exit()).isZero();
  }

  @Test
  void aZeroedParityAndABlockThatWasRebuiltFromItAreHealed() throws Exception {
    Group group = fixture.write("/usual", "RS-6-3-64k", 3_000_001);
    Stored stored = Stored.of(fixture.cluster, fs, "/usual");
    new Past(fixture, group).play("zeros6 rebuild0");
    assertThat(fixture.cli().expect(0, "scrub --heal /usual").out()).contains("2 healed");
    stored.assertHealed();
  }

  @ParameterizedTest
  @CsvSource({"RS-6-3, zeros6 rebuild0 rebuild7, 8, 1", "RS-3-2, noise1 rebuild3, 4, 0"})
  void theLastSoundBlockIsKeptAndAForcedHealCanBeUndone(
      String policy, String events, int last, int forced, @TempDir java.nio.file.Path directory)
      throws Exception {
    String file = "/outvoted-" + policy;
    Group group = fixture.write(file, policy + "-64k", 1_000_001);
    byte[] truth = DFSTestUtil.readFileAsBytes(fs, new Path(file));
    new Past(fixture, group).play(events);
    Cli cli = fixture.cli();
    assertThat(cli.expect(1, "scrub --heal " + file).out())
        .containsPattern(
            "NOT HEALED .*" + group.block(last).getBlockName() + ".*rebuilt from.*spoor salvage");
    assertThat(EmbeddedCluster.groups(fs, file).get(0).holders()).isEqualTo(group.holders());
    cli.expect(forced, "scrub --heal --force " + file);
    assertThat(EmbeddedCluster.groups(fs, file).get(0).holder(last))
        .isNotEqualTo(group.holder(last));
    cli.expect(0, "salvage " + file + " " + directory);
    try (Stream<java.nio.file.Path> readings = Files.list(directory)) {
      assertThat(readings).anySatisfy(reading -> assertThat(reading).hasBinaryContent(truth));
    }
    assertThat(cli.expect(0, "quarantine --expire 1d").out()).contains("Deleted 0 blocks");
    assertThat(cli.expect(0, "quarantine").out())
        .contains("block " + last + " of " + file + ", from " + group.holder(last).getXferAddr());
    for (FileStatus kept : fs.listStatus(new Path("/system/spoor-quarantine"))) {
      fs.setTimes(kept.getPath(), 1000, -1);
    }
    assertThat(cli.expect(0, "quarantine --expire 1d --dry-run").out())
        .contains("Would delete", file);
    assertThat(cli.expect(0, "quarantine --expire 1d").out()).contains(file, "keeps 0 blocks");
    assertThat(fs.listStatus(new Path("/system/spoor-quarantine"))).isEmpty();
  }

  /** A copy that is under way when the balancer moves a block to its target ends like this. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aCopyThatTheNameNodeDoesNotListIsCheckedAndRemoved(boolean wrong) throws Exception {
    String file = "/unlisted-" + wrong;
    Group group = fixture.write(file, "RS-6-3-64k", 1_000_001);
    Stored stored = Stored.of(fixture.cluster, fs, file);
    DataNode host = fixture.holder(group, 5);
    InjectedOrder usual = fixture.order(group, 8);
    InjectedOrder beside = new InjectedOrder(group, usual.lost(), usual.sources(), List.of(host));
    beside.start();
    beside.finish();
    if (wrong) {
      ClusterFixture.invert(host, group.block(8), 5000, true);
    }
    assertThat(EmbeddedCluster.groups(fs, file).get(0).holders()).isEqualTo(group.holders());
    Cli.Result found = fixture.cli().expect(wrong ? 1 : 0, "scrub " + file);
    assertThat(wrong ? found.out() : found.err())
        .contains(
            group.block(8).getBlockName(), host.getDatanodeId().getXferAddr(), "does not list");
    assertThat(beside.isWritten(8)).isTrue();

    Cli.Result healed = fixture.cli().expect(0, "scrub --heal " + file);
    assertThat(wrong ? healed.out() : healed.err())
        .contains(wrong ? "1 healed" : "has been removed");
    assertThat(beside.isWritten(8)).isFalse();
    assertThat(EmbeddedCluster.groups(fs, file).get(0).holders()).isEqualTo(group.holders());
    stored.assertHealed();
    NodeClient client =
        new NodeClient(
            fs.getConf(), UserGroupInformation.getLoginUser(), false, Duration.ofSeconds(20));
    assertThatThrownBy(() -> client.discard(host.getDatanodeId(), Discard.of(group.block(5))))
        .hasMessageContaining("only block of its group");
  }

  @Test
  void anAmbiguousGroupIsLeftAloneAndOnlyTheSuperuserHeals() throws Exception {
    Group group = fixture.write("/ambiguous", "RS-6-3-64k", 1_000_000);
    damage(group, "together", "1 7");
    Cli cli = fixture.cli();
    Cli.Result result = cli.run("scrub", "--heal", "/ambiguous");
    assertThat(result.exit()).isOne();
    assertThat(result.out()).contains("several readings", "spoor salvage", "0 healed");
    assertThat(EmbeddedCluster.groups(fs, "/ambiguous").get(0).holders())
        .isEqualTo(group.holders());
    assertThat(
            UserGroupInformation.createUserForTesting("guest", new String[] {"guests"})
                .doAs(
                    (PrivilegedExceptionAction<Cli.Result>)
                        () -> cli.run("scrub", "--heal", "/ambiguous"))
                .err())
        .contains("superuser");
  }

  @Test
  void aGroupAtRiskIsNamedAndTheManualsWayOutWorks() throws Exception {
    limitStreams(32);
    Group group = fixture.write("/risky file", "RS-3-2-64k", 3_000_000);
    byte[] original = DFSTestUtil.readFileAsBytes(fs, new Path("/risky file"));
    damage(group, "noise", "3");
    fs.getClient()
        .reportBadBlocks(
            new LocatedBlock[] {
              new LocatedBlock(group.block(4), new DatanodeInfo[] {group.holder(4)})
            });
    await()
        .atMost(Duration.ofSeconds(30))
        .until(() -> fixture.cli().run("status").out().contains("AT RISK"));
    String named =
        "DATA AT RISK in " + group.located().getBlock().getBlockName() + " of /risky file";
    assertThat(fixture.cli().run("doctor").out()).contains(named);
    assertThat(fixture.cli().run("status").out()).contains(named, "spoor salvage");
    assertThat(DFSTestUtil.readFileAsBytes(fs, new Path("/risky file"))).isEqualTo(original);

    assertThat(fixture.cli().expect(2, "accept blk_-16").err()).contains("DATA AT RISK");
    String accept = "accept " + group.located().getBlock().getBlockName();
    fixture.cli().expectAs("guest", 2, accept);
    fixture.cli().expect(0, accept);
    await().until(() -> EmbeddedCluster.groups(fs, "/risky file").get(0).isWhole());
    assertThat(fixture.cli().run("doctor").out()).doesNotContain("AT RISK", "verification is off");
  }
}
