package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.Past;
import io.spoor.cluster.support.Stored;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A cluster with only the plugin set: Hadoop's own limits and placement, and the NameNode's own
 * orders. Only its clock runs faster.
 */
@Tag("slow")
class DefaultsIT {
  private static final int BLOCK = 64 << 10;

  static Configuration defaults() {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.unset(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY);
    conf.unset(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY);
    conf.unset(DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION);
    return conf;
  }

  private static List<Group> write(ClusterFixture fixture, String file, int groups)
      throws IOException {
    return new NoiseFile(file, "RS-6-3-64k", 6L * groups * BLOCK)
        .inBlocksOf(BLOCK)
        .write(fixture.cluster, fixture.cluster.fs());
  }

  private static long open(ClusterFixture fixture, Metric gauge) throws Exception {
    return ClusterFixture.metrics(fixture.cluster.mini()).get(gauge);
  }

  private static List<Group> now(ClusterFixture fixture, String file) throws IOException {
    return EmbeddedCluster.groups(fixture.cluster.fs(), file);
  }

  @Test
  void aThousandBlocksAreVerifiedBesideCopiesAndEveryWrongOneIsReplaced() throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(defaults(), 12)) {
      EmbeddedCluster cluster = fixture.cluster;
      List<Group> groups = write(fixture, "/file", 1400);
      Noise.write(
          cluster
              .fs()
              .createFile(new Path("/copies"))
              .replication((short) 3)
              .blockSize(512)
              .build(),
          200 * 512);
      Stored stored = Stored.of(cluster, cluster.fs(), "/file");
      DataNode victim = cluster.mini().getDataNodes().get(0);
      List<Group> hit =
          groups.stream()
              .filter(
                  group ->
                      group
                          .holders()
                          .containsValue(
                              new DatanodeInfoBuilder().setNodeID(victim.getDatanodeId()).build()))
              .toList();
      assertThat(hit).hasSizeGreaterThan(990);
      int wrong = 0;
      for (int i = 0; i < hit.size(); i += 10, wrong++) {
        int index = fixture.holder(hit.get(i), wrong % 9) == victim ? (wrong + 1) % 9 : wrong % 9;
        new Past(fixture, hit.get(i)).play((wrong % 2 == 0 ? "noise" : "apart") + index);
      }

      cluster.kill(List.of(victim));
      await()
          .atMost(Duration.ofMinutes(5))
          .pollInterval(Duration.ofSeconds(1))
          .until(
              () -> now(fixture, "/file").stream().allMatch(Group::isWhole) && !cluster.isBusy());
      await().atMost(Duration.ofMinutes(3)).until(() -> open(fixture, Metric.OPEN_FINDINGS) == 0);
      stored.assertHealed();

      Map<Metric, Long> metrics = cluster.metrics();
      Files.writeString(
          java.nio.file.Path.of("target", "defaults.txt"),
          hit.size() + " blocks, " + wrong + " wrong: " + metrics);
      assertThat(metrics.get(Metric.ORDERS_SHORT_OF_SOURCES)).as("%s", metrics).isGreaterThan(50);
      assertThat(metrics.get(Metric.TASKS_UNVERIFIED))
          .as("%s", metrics)
          .isLessThanOrEqualTo(hit.size() / 100);
      assertThat(metrics.get(Metric.TASKS_VERIFIED))
          .as("%s", metrics)
          .isGreaterThanOrEqualTo(hit.size() * 99L / 100 + wrong);
      assertThat(metrics.get(Metric.HEALED_BLOCKS)).isEqualTo(wrong);
      assertThat(fixture.cli().expect(0, "quarantine").out())
          .contains("keeps " + wrong + " blocks");
      assertThat(fixture.cli().expect(0, "status").out()).doesNotContain("WRONG", "AT RISK");
    }
  }

  @Test
  void aFindingOutlivesARestartAndWhatIsInDoubtIsKept() throws Exception {
    Configuration conf = defaults();
    conf.setBoolean(Settings.PREFIX + "heal", false);
    try (ClusterFixture fixture = new ClusterFixture(conf, 11)) {
      Group plain = write(fixture, "/plain", 1).get(0);
      String digest = Digests.of(fixture.cluster.fs().open(new Path("/plain")));
      Group spread = write(fixture, "/spread", 1).get(0);
      new Past(fixture, plain).play("noise1");
      new Past(fixture, spread).play("noise1 rebuild6");
      lose(fixture, plain, 3);
      lose(fixture, spread, 8);
      await()
          .until(
              () ->
                  open(fixture, Metric.OPEN_FINDINGS) == 2
                      && now(fixture, "/plain").get(0).isAtRest());

      fixture.restart();
      assertThat(open(fixture, Metric.OPEN_FINDINGS)).isGreaterThanOrEqualTo(2);
      assertThat(fixture.cli().expect(0, "status").out())
          .containsPattern("WRONG: a rebuild found a wrong block in blk_\\S+ of /plain")
          .containsPattern("DATA AT RISK in blk_\\S+ of /spread");
      assertThat(fixture.cli().expect(1, "doctor").out()).contains("/plain", "/spread");
      assertThat(fixture.cli().expect(0, "status --json").json().at("/wrong/0/file").asText())
          .isEqualTo("/plain");
      assertThat(Digests.of(fixture.cluster.fs().open(new Path("/plain")))).isNotEqualTo(digest);

      fixture.cli().expect(0, "set heal=true");
      await()
          .untilAsserted(
              () -> assertThat(fixture.cli().expect(0, "status").out()).doesNotContain("/plain"));
      assertThat(Digests.of(fixture.cluster.fs().open(new Path("/plain")))).isEqualTo(digest);
      assertThat(fixture.cli().expect(0, "quarantine").out())
          .contains("block 1 of /plain", "keeps 1 blocks");
      assertThat(now(fixture, "/spread").get(0).holders()).containsOnlyKeys(0, 1, 2, 3, 4, 5, 6, 7);

      fixture.cluster.fs().delete(new Path("/spread"), false);
      await().untilAsserted(() -> fixture.cli().expect(0, "doctor"));
      await().until(() -> open(fixture, Metric.OPEN_FINDINGS) == 0);
    }
  }

  @Test
  void whereHealCannotTheFindingSaysWhatToDoAndWhatNothingCheckedIsScrubbedFirst()
      throws Exception {
    try (ClusterFixture fixture = new ClusterFixture(defaults(), 10)) {
      Group wrong = write(fixture, "/z-wrong", 1).get(0);
      new Past(fixture, wrong).play("noise1");
      fixture.cluster.kill(List.of(fixture.holder(wrong, 3)));
      await()
          .untilAsserted(
              () ->
                  assertThat(fixture.cli().expect(0, "status").out())
                      .contains("/z-wrong", "a further DataNode is needed"));
      assertThat(fixture.cli().expect(1, "doctor").out()).contains("a further DataNode is needed");
      fixture.cluster.fs().delete(new Path("/z-wrong"), false);

      new Past(fixture, write(fixture, "/a", 1).get(0)).play("noise0");
      Group bare =
          new NoiseFile("/z-bare", "RS-3-2-64k", 3 * BLOCK)
              .write(fixture.cluster, fixture.cluster.fs())
              .get(0);
      // The NameNode must hear of both at once, or it would rebuild the first with a spare.
      fixture.cluster.fs().setSafeMode(HdfsConstants.SafeModeAction.SAFEMODE_ENTER);
      for (int index : List.of(0, 1)) {
        lose(fixture, bare, index);
      }
      await().until(() -> now(fixture, "/z-bare").get(0).holders().size() == 3);
      fixture.cluster.fs().setSafeMode(HdfsConstants.SafeModeAction.SAFEMODE_LEAVE);
      await().until(() -> now(fixture, "/z-bare").get(0).isAtRest());
      assertThat(fixture.cli().expect(0, "status").out()).contains("UNCHECKED: 1 block groups");
      assertThat(fixture.cluster.metrics().get(Metric.TASKS_WITHOUT_SPARE)).isOne();

      new Past(fixture, now(fixture, "/z-bare").get(0)).play("noise2");
      assertThat(fixture.cli().expect(1, "scrub /").out())
          .containsSubsequence("WRONG /z-bare", "WRONG /a");
      fixture.cli().expect(0, "scrub --heal --force /z-bare");
      assertThat(fixture.cli().expect(0, "status").out()).doesNotContain("UNCHECKED");
    }
  }

  private static void lose(ClusterFixture fixture, Group group, int index) throws IOException {
    ClusterFixture.lose(fixture.holder(group, index), group.block(index));
  }
}
