package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.Past;
import io.spoor.cluster.support.SharedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code spoor salvage}. The bytes that were written are the oracle. */
@SharedCluster.Use
@Tag("slow")
class SalvageIT {
  private static ClusterFixture fixture;
  private static DistributedFileSystem fs;
  @TempDir java.nio.file.Path directory;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
    fs = fixture.cluster.fs();
  }

  private static byte[] local(JsonNode reading) throws IOException {
    return Files.readAllBytes(java.nio.file.Path.of(reading.get("path").asText()));
  }

  @ParameterizedTest
  @CsvSource({
    "RS-6-3-64k, 1000001, zeros6 rebuild0 rebuild7, 10, 0 6 7",
    "RS-3-2-64k, 500001, zeros3 rebuild0, 3, 0 3",
    "RS-3-2-64k, 500001, noise1, 1, 1",
    "RS-6-3-3k, 7000, noise2, 1, 2",
    "BRS-6-3-64k, 500001, noise0 noise8, 1, 0 8"
  })
  void theFirstReadingIsTheTruth(
      String policy, int length, String events, int readings, String distrusted)
      throws IOException {
    Path file = new Path("/salvage/" + UUID.randomUUID());
    Group group = fixture.write(file.toString(), policy, length);
    byte[] truth = DFSTestUtil.readFileAsBytes(fs, file);
    new Past(fixture, group).play(events);
    byte[] ordinary = DFSTestUtil.readFileAsBytes(fs, file);
    long edits = fixture.cluster.mini().getNamesystem().getEditLog().getLastWrittenTxId();
    JsonNode first =
        fixture
            .cli()
            .expectAs("guest", 0, "salvage --json " + file + " " + directory)
            .json()
            .at("/readings/0");
    assertThat(fixture.cluster.mini().getNamesystem().getEditLog().getLastWrittenTxId())
        .isEqualTo(edits);
    assertThat(directory.toFile().list()).hasSize(readings);
    assertThat(local(first)).isEqualTo(truth);
    assertThat(String.join(" ", first.get("distrusts").findValuesAsText("index")))
        .isEqualTo(distrusted);
    assertThat(first.get("differingBytes").asLong())
        .isEqualTo(IntStream.range(0, length).filter(i -> truth[i] != ordinary[i]).count());
    assertThat(first.at("/differs/0/from").asInt()).isEqualTo(Arrays.mismatch(truth, ordinary));
  }

  @Test
  void aCheckOrTheOperatorPicksAmongSeveralGroupsReadings() throws IOException {
    List<Group> groups =
        new NoiseFile("/salvage/two.bin", "RS-3-2-64k", 700_000)
            .inBlocksOf(128 << 10)
            .write(fixture.cluster, fs);
    java.nio.file.Path truth =
        Files.write(
            directory.resolve("truth"),
            DFSTestUtil.readFileAsBytes(fs, new Path("/salvage/two.bin")));
    new Past(fixture, groups.get(0)).play("noise1 rebuild3");
    new Past(fixture, groups.get(1)).play("noise1 noise3");
    Cli cli = fixture.cli();
    String command = "salvage --json /salvage/two.bin " + directory.resolve("out");
    assertThat(local(cli.expect(0, command + " --without 1,3").json().at("/readings/0")))
        .isEqualTo(Files.readAllBytes(truth));
    assertThat(cli.expect(2, command).err()).contains("reading-01-two.bin exists", "--force");
    assertThat(cli.expect(0, command + " --force --max 12").json().get("possible").asInt())
        .isEqualTo(70);
    assertThat(directory.resolve("out").toFile().list()).hasSize(12);
    Cli.Result checked =
        cli.run(
            "salvage",
            "/salvage/two.bin",
            cli.uri() + "/salvage/out",
            "--max",
            "1",
            "--check",
            "cmp " + truth);
    assertThat(checked.out()).contains("1 passed the check");
    assertThat(fs.listStatus(new Path("/salvage/out"))).hasSize(1);
    assertThat(DFSTestUtil.readFileAsBytes(fs, new Path("/salvage/out/reading-01-two.bin")))
        .isEqualTo(Files.readAllBytes(truth));
    cli.expect(1, command + "/none --without 1,3 --check false");
    assertThat(directory.resolve("out/none")).isEmptyDirectory();
    assertThat(cli.expect(2, command + "/none --check no-such-program").err())
        .contains("cannot run");
    assertThat(cli.expect(2, command + "/none --without 0-2").err())
        .contains("needs 3 blocks, and only 2");
    assertThat(cli.expect(2, command + "/none --without 5").err()).contains("from 0 to 4");
    assertThat(cli.expect(2, "salvage /salvage " + directory).err()).contains("is a directory");
    fs.createFile(new Path("/salvage/empty")).ecPolicyName("RS-3-2-64k").build().close();
    cli.expect(0, "salvage /salvage/empty " + directory);
    assertThat(directory.resolve("reading-01-empty")).isEmptyFile();
    fs.setPermission(new Path("/salvage/two.bin"), new FsPermission("600"));
    assertThat(cli.expectAs("guest", 2, command + "/none").err()).contains("Permission denied");
  }
}
