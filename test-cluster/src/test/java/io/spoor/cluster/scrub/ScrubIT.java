package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code spoor scrub} on seeded damage. No sound block may be blamed. */
@SharedCluster.Use
class ScrubIT {
  private static ClusterFixture fixture;
  private static DistributedFileSystem fs;
  @TempDir java.nio.file.Path directory;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
    fs = fixture.cluster.fs();
  }

  private static JsonNode scrub(int exit, String... words) throws IOException {
    Cli.Result result =
        fixture
            .cli()
            .run(
                Stream.concat(Stream.of("scrub", "--json"), Stream.of(words))
                    .toArray(String[]::new));
    assertThat(result.exit()).as(result.toString()).isEqualTo(exit);
    return result.json();
  }

  @ParameterizedTest
  @CsvSource({
    "RS-3-2, noise, 4, 4",
    "RS-3-2, zeros, 0, 0",
    "RS-3-2, noise, 0 1, -1",
    "RS-6-3, together, 2, 2",
    "RS-6-3, noise, 1 7, 1 7",
    "RS-6-3, apart, 0 8, 0 8",
    "RS-6-3, together, 1 7, -1",
    "RS-6-3, noise, 1 2 7, -1",
    "RS-10-4, together, 3 11, 3 11",
    "RS-10-4, zeros, 0 5 13, 0 5 13",
    "RS-10-4, noise, 0 1 2 3, -1",
    "BRS-10-4, apart, 2 9 10, 2 9 10",
    "BRS-6-3, zeros, 6, 6",
    "XOR-2-1-1024k, zeros, 1, -1"
  })
  void wrongBlocksAreNamedOrNoneIs(String policy, String kind, String wrong, String named)
      throws IOException {
    String file = "/damaged/" + UUID.randomUUID();
    Group group =
        fixture.write(file, policy.startsWith("XOR") ? policy : policy + "-64k", 2_000_001);
    assertThat(scrub(0, file).get("groups").asInt()).isOne();
    List<Integer> indices = Stream.of(wrong.split(" ")).map(Integer::valueOf).toList();
    for (int index : indices) {
      fixture.damage(group, index, kind);
    }
    JsonNode report = scrub(1, file);
    assertThat(String.join(" ", report.get("findings").findValuesAsText("index"))).isEqualTo(named);
    assertThat(report.get("findings").findValuesAsText("detail"))
        .allMatch(detail -> detail.contains("all zeros") == kind.equals("zeros"));
    assertThat(report.get("wrongDataFiles"))
        .hasSize(!named.equals("-1") && indices.get(0) < group.policy().getNumDataUnits() ? 1 : 0);
  }

  @Test
  void nothingIsPassedOverInSilence() throws Exception {
    fs.create(new Path("/mixed/plain")).close();
    assertThat(fixture.cli().run("scrub", "/mixed").out())
        .contains("no erasure-coded data", "1 (not erasure-coded)");
    fixture.write("/mixed/old", "RS-3-2", 1000);
    fs.setTimes(new Path("/mixed/old"), 1000, -1);
    fs.createFile(new Path("/mixed/empty")).ecPolicyName("RS-3-2-1024k").build().close();
    Group lacking = fixture.write("/mixed/lacking", "RS-3-2", 4 << 20);
    fs.getClient()
        .reportBadBlocks(
            new LocatedBlock[] {
              new LocatedBlock(lacking.block(1), new DatanodeInfo[] {lacking.holder(1)})
            });
    Group cut = fixture.write("/mixed/short", "RS-3-2", 4 << 20);
    Files.write(fixture.file(cut, 2), new byte[10]);
    try (OutputStream open =
        fs.createFile(new Path("/mixed/writing")).ecPolicyName("RS-3-2-1024k").build()) {
      open.write(1);
      JsonNode report = scrub(1, "/mixed", "--since", "1 Jan 2001");
      assertThat(report.get("findings").findValuesAsText("state"))
          .containsExactly("missing", "wrong", "unchecked");
      assertThat(report.get("findings").findValuesAsText("block"))
          .startsWith(lacking.block(1).getBlockName(), cut.block(2).getBlockName());
      assertThat(report.get("leftOut").toString())
          .isEqualTo(
              "{\"replicated\":1,\"older\":1,\"empty\":1,\"otherCodec\":0,\"beingWritten\":1,\"permissionDenied\":0,\"deleted\":0}");
    }
  }

  @Test
  void snapshotsGlobsAndOverlappingPathsGiveEachGroupOnce() throws IOException {
    for (String name : List.of("a/kept", "a/gone/file", "b/early", "b/renamed", "c/other")) {
      fixture.write("/snap/" + name, "RS-3-2", 1000);
    }
    Group early = EmbeddedCluster.groups(fs, "/snap/b/early").get(0);
    fixture.damage(early, 3, "noise");
    fs.allowSnapshot(new Path("/snap"));
    fs.createSnapshot(new Path("/snap"), "z");
    fs.delete(new Path("/snap/b/early"), false);
    fs.rename(new Path("/snap/b/renamed"), new Path("/snap/a/renamed"));
    fs.createSnapshot(new Path("/snap"), "y");
    fs.delete(new Path("/snap/a/gone"), true);
    fs.delete(new Path("/snap/c"), true);
    JsonNode report = scrub(1, "/snap/[ab]", "/snap/a/kept");
    assertThat(report.get("groups").asInt()).isEqualTo(4);
    assertThat(report.get("findings").findValuesAsText("file"))
        .containsExactly("/snap/.snapshot/z/b/early");
    assertThat(scrub(1, "/snap").get("groups").asInt()).isEqualTo(5);
  }

  @Tag("slow")
  @Test
  void aKilledRunGoesOnWhereItWas() throws Exception {
    for (int i = 0; i < 8; i++) {
      Group group = fixture.write("/long/" + i / 3 + "/" + i, "RS-3-2-64k", 1 << 20);
      if (i % 7 == 0) {
        fixture.damage(group, 1, "noise");
      }
    }
    java.nio.file.Path state = directory.resolve("state.json");
    java.nio.file.Path out = directory.resolve("out");
    Process killed =
        new ProcessBuilder(
                ProcessCluster.CHECKOUT + "/bin/spoor",
                "scrub",
                "--node-rate",
                "1m",
                "--rate",
                "1m",
                "--state",
                state.toString(),
                "-fs",
                fixture.cli().uri(),
                "/long")
            .redirectErrorStream(true)
            .redirectOutput(out.toFile())
            .start();
    try {
      await()
          .atMost(Duration.ofMinutes(3))
          .until(() -> Files.exists(state) && Files.readString(state).contains("\"wrong\":1"));
      assertThat(Files.readString(out)).contains("WRONG /long/0/0").doesNotContain("Checked");
    } finally {
      killed.destroyForcibly().waitFor();
    }
    assertThat(fixture.cli().run("scrub", "--state", state.toString(), "/long/1").err())
        .contains("another scrub");
    long done = new ObjectMapper().readTree(state.toFile()).at("/report/diskBytes").asLong();
    long before = fixture.settle().get(Metric.HELPER_DISK_BYTES);
    JsonNode report = scrub(1, "--state", state.toString(), "/long");
    assertThat(fixture.settle().get(Metric.HELPER_DISK_BYTES) - before)
        .isEqualTo(report.get("diskBytes").asLong() - done);
    JsonNode whole = scrub(1, "/long");
    for (String key : List.of("groups", "diskBytes", "findings", "counts", "wrongDataFiles")) {
      assertThat(report.get(key)).isEqualTo(whole.get(key));
    }
    assertThat(state).doesNotExist();
  }
}
