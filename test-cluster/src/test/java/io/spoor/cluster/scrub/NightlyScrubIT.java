package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.Past;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.salvage.Salvage;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.datatransfer.Sender;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.SecurityTestUtil;
import org.apache.hadoop.net.NetUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What cron and a pager get from a scrub that goes on night after night. */
@Tag("slow")
class NightlyScrubIT {
  @TempDir java.nio.file.Path directory;
  private ClusterFixture fixture;
  private DistributedFileSystem fs;
  private Cli cli;

  @BeforeEach
  void start() throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    fixture = new ClusterFixture(conf, 6);
    fs = fixture.cluster.fs();
    cli = fixture.cli();
  }

  @AfterEach
  void stop() throws IOException {
    fixture.close();
  }

  private JsonNode summary() throws IOException {
    return cli.expect(0, "status --json").json().get("scrub");
  }

  @Test
  void eachRunTellsWhatIsNewAndOnlyAWholePassIsFull() throws Exception {
    fixture.damage(fixture.write("/a", "RS-3-2-64k", 500_000), 4, "zeros");
    fixture.write("/b", "RS-3-2-64k", 500_000);
    Group last = fixture.write("/c", "RS-3-2-64k", 500_000);
    fixture.write("/d", "RS-3-2-64k", 500_000);
    cli.expect(0, "scrub --for 1h /b");
    cli.expect(0, "scrub --exclude /a /");
    assertThat(summary().get("lastPass").asText()).isEmpty();

    assertThat(cli.expect(1, "scrub --for 1ms /").out())
        .contains("WRONG /a", "found 1 new", "% of the pass done");
    assertThat(fs.listStatus(new Path("/system/spoor-scrub-state"))).hasSize(1);
    assertThat(cli.expect(4, "scrub --for 1ms /").out())
        .contains("found 0 new", "1 are open")
        .doesNotContain("WRONG");
    fs.rename(new Path("/a"), new Path("/A"));
    assertThat(cli.expect(4, "scrub --for 1ms /").out())
        .contains("WRONG /A", "(known)", "1 are open");
    cli.expect(0, "scrub --heal /A");
    try (OutputStream open = fs.createFile(new Path("/open")).ecPolicyName("RS-3-2-64k").build()) {
      open.write(1);
      assertThat(cli.expect(0, "scrub --for 1h /").out())
          .contains("0 wrong", "still being written")
          .doesNotContain("WRONG", "Readers");
      cli.expect(3, "scrub /open");
    }
    assertThat(summary().get("lastPass").asText()).isNotEmpty();

    fixture.damage(last, 3, "zeros");
    cli.expect(1, "scrub --for 1h /");
    assertThat(cli.expect(5, "scrub --for 1h /").out()).contains("(known)");
    fixture.cluster.mini().stopDataNode(last.holder(0).getXferAddr());
    cli.expect(3, "scrub --for 1h /c");
  }

  @Test
  void aPositionOfReleaseThreeMovesIntoHdfs() throws Exception {
    fixture.write("/a", "RS-3-2-64k", 500_000);
    fixture.write("/b", "RS-3-2-64k", 500_000);
    String job = List.of(cli.uri(), "/", "since=", "heal=false").toString();
    java.nio.file.Path old =
        Files.createDirectory(directory.resolve(".spoor"))
            .resolve(
                "scrub-" + UUID.nameUUIDFromBytes(job.getBytes(StandardCharsets.UTF_8)) + ".json");
    cli.expect(4, "scrub --for 1ms --state " + old + " /");
    long read = fixture.settle().get(Metric.HELPER_DISK_BYTES);
    String home = System.setProperty("user.home", directory.toString());
    try {
      long all = cli.expect(0, "scrub --json --for 1h /").json().get("diskBytes").asLong();
      assertThat(fixture.settle().get(Metric.HELPER_DISK_BYTES) - read).isEqualTo(all / 2);
    } finally {
      System.setProperty("user.home", home);
    }
    assertThat(old).doesNotExist();
  }

  @Test
  void aFindingThatOnlyASnapshotHoldsStaysUntilItIsAcknowledged() throws Exception {
    new Past(fixture, fixture.write("/snap/file", "RS-3-2-64k", 500_000)).play("noise0 noise1");
    assertThat(cli.expect(1, "scrub /snap").out())
        .contains("Readers of /snap/file may have seen wrong bytes");
    fs.allowSnapshot(new Path("/snap"));
    fs.createSnapshot(new Path("/snap"), "s");
    fs.delete(new Path("/snap/file"), false);
    fixture.write("/snap/file", "RS-3-2-64k", 500_000);
    assertThat(summary().get("openFindings").asInt()).isOne();
    assertThat(cli.expect(1, "scrub /").out()).contains("/snap/.snapshot/s/file", "(known)");
    assertThat(cli.expect(0, "status").out())
        .contains("1 open findings", "spoor salvage")
        .doesNotContain("--heal");
    assertThat(cli.expectAs("guest", 0, "status").out())
        .contains("1 open findings")
        .doesNotContain("/snap");

    cli.expectAs("guest", 2, "scrub --acknowledge /snap");
    cli.expect(0, "scrub --acknowledge /snap");
    assertThat(cli.expect(0, "scrub --for 1h /").out()).contains("(acknowledged)");
    assertThat(cli.expect(0, "doctor").out()).contains("1 findings are acknowledged");
    fs.deleteSnapshot(new Path("/snap"), "s");
    assertThat(summary().get("acknowledged").asInt()).isZero();
  }

  /** A move that began before the heal would bring the wrong block back after it. */
  @Test
  void aHealWaitsForAMoveOfTheBalancer() throws Exception {
    Group group = fixture.write("/file", "RS-3-2", 60 << 20);
    fixture.damage(group, 4, "zeros");
    java.nio.file.Path wrong = fixture.file(group, 4);
    fs.create(new Path("/system/balancer.id")).close();
    CompletableFuture<Cli.Result> heal;
    try (Socket move = new Socket()) {
      move.connect(NetUtils.createSocketAddr(group.holder(4).getXferAddr()));
      new Sender(new DataOutputStream(move.getOutputStream()))
          .copyBlock(
              group.block(4),
              fixture
                  .holder(group, 4)
                  .getBlockAccessToken(
                      group.block(4),
                      EnumSet.of(BlockTokenIdentifier.AccessMode.COPY),
                      new StorageType[0],
                      new String[0]));
      assertThat(move.getInputStream().read()).isPositive();
      heal = CompletableFuture.supplyAsync(() -> cli.expect(0, "scrub --heal /file"));
      await().atMost(Duration.ofMinutes(1)).until(() -> !Files.exists(wrong));
      await().during(Duration.ofSeconds(4)).until(() -> !heal.isDone());
    }
    assertThat(heal.get().out()).contains("1 healed");
  }

  @Test
  void salvageOutlastsItsTokensAndADataNode() throws Exception {
    NoiseFile file = new NoiseFile("/file", "RS-3-2", 60 << 20).inBlocksOf(16 << 20);
    Group group = file.write(fixture.cluster, fs).get(0);
    String truth = Digests.of(fs.open(new Path("/file")));
    SecurityTestUtil.setBlockTokenLifetime(
        fixture.cluster.mini().getNamesystem().getBlockManager().getBlockTokenSecretManager(),
        2000);
    try (ClusterClient cluster = new ClusterClient(fs)) {
      Salvage salvage =
          new Salvage(
              cluster,
              "/file",
              List.of(),
              new Quarantine(cluster, new Path(Quarantine.USUAL)),
              (share, words) ->
                  await().pollDelay(Duration.ofMillis(share > 0 ? 2100 : 0)).until(() -> true));
      assertThat(salvage.notes()).isEmpty();
      java.nio.file.Path reading = directory.resolve("reading");
      try (OutputStream out = Files.newOutputStream(reading)) {
        salvage
            .next()
            .writeTo(
                out,
                (share, words) ->
                    fixture.cluster.mini().stopDataNode(group.holder(1).getXferAddr()));
      }
      assertThat(Digests.of(Files.newInputStream(reading))).isEqualTo(truth);
    }
  }
}
