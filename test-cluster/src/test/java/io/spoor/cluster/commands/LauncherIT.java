package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs {@code bin/spoor} as a process: in the checkout, and in the unpacked release. */
@Tag("launcher")
@Tag("slow")
class LauncherIT {
  private static final Path CHECKOUT = Path.of(System.getProperty("spoor.checkout"));
  private static final String RELEASE = "spoor-" + System.getProperty("spoor.version");
  @TempDir static Path work;
  private static Path home;

  @BeforeAll
  static void unpack() throws Exception {
    Files.createDirectories(work.resolve("tmp"));
    Path odd = Files.createDirectories(work.resolve("a folder"));
    assertThat(
            run("tar", "xzf", CHECKOUT + "/target/" + RELEASE + ".tar.gz", "-C", odd.toString())
                .exit())
        .isZero();
    home = odd.resolve(RELEASE);
    Noise.write(Files.newOutputStream(work.resolve("file")), 40_000_001);
  }

  private static Cli.Result run(String... command) throws Exception {
    ProcessBuilder builder = new ProcessBuilder(command).directory(work.toFile());
    builder
        .environment()
        .put("SPOOR_OPTS", "-XX:TieredStopAtLevel=1 -Djava.io.tmpdir=" + work.resolve("tmp"));
    return Cli.await(builder, work);
  }

  private static Cli.Result spoor(Path root, String words) throws Exception {
    return run(
        Stream.concat(Stream.of(root + "/bin/spoor"), Stream.of(words.split(" ")))
            .toArray(String[]::new));
  }

  @Test
  void theReleaseRunsTheDemoQuietlyAndCleansUp() throws Exception {
    Cli.Result demo = spoor(home, "demo --policy rs-3-2 --json file");
    assertThat(demo.exit()).as(demo.err()).isZero();
    assertThat(demo.err().lines()).hasSize(3);
    JsonNode spoor = demo.json().get("spoor");
    assertThat(spoor.get("match").asBoolean()).isTrue();
    assertThat(spoor.get("spoorTasks").asInt()).isOne();
    assertThat(spoor.get("networkBytes").asDouble())
        .isLessThan(0.8 * demo.json().get("stock").get("networkBytes").asDouble());
    assertThat(demo.json().get("wrongBlock").toString())
        .isEqualTo("{\"stock\":\"spread\",\"spoor\":\"refused\"}");
    assertThat(work.resolve("tmp")).isEmptyDirectory();
    Set<String> keys = new TreeSet<>();
    ReportKeysIT.collect("demo", demo.json(), keys);
    assertThat(keys)
        .containsExactlyElementsOf(ReportKeysIT.pinned(line -> line.startsWith("demo")));
  }

  @ParameterizedTest
  @CsvSource({
    "demo nothing, no such file",
    "demo --policy RS-99 file, RS-99",
    "bench cluster --scenario moon, moon",
    "status, is not HDFS",
    "install, this is a checkout",
    "shards, followed by encode",
    "status -conf file, well-formed XML"
  })
  void aMistakeGetsOneLine(String words, String expected) throws Exception {
    Cli.Result result = spoor(CHECKOUT, words);
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.err().lines()).singleElement().asString().contains(expected);
  }

  @Test
  void theReleaseRunsEveryCommand() throws Exception {
    assertThat(
            spoor(home, "plan --policy RS-6-3 --lost 3 --json").json().get("bitsPerByte").asInt())
        .isEqualTo(32);
    assertThat(
            spoor(home, "survey --policy RS-3-2 --json").json().at("/rows/0/meanBits").asDouble())
        .isEqualTo(17.2);
    Files.copy(home.resolve("etc/hdfs-site-sample.xml"), work.resolve("sample.xml"));
    try (ClusterFixture fixture = new ClusterFixture(InjectedOrder.configuration(), 5)) {
      fixture.write("/stored", "RS-3-2", 4 << 20);
      for (String line :
          List.of(
              "doctor -conf sample.xml " + fixture.cli().options()[0] + "|RS-3-2-1024k",
              "status|5 of 5 DataNodes report",
              "estimate /|1 Reed-Solomon block groups on 5 DataNodes",
              "scrub /|Checked 1 block groups: 8 MiB read",
              "set objective=time|Changed on 5 of 5",
              "put --balanced --policy RS-3-2 file /|/file.balanced",
              "get /file back|",
              "shards encode --code tower:12,8 file /shards|as 12 shards",
              "shards verify /shards|12 of 12 shards are sound",
              "shards repair /shards|All 12 shards are sound",
              "shards decode /shards whole|its SHA-256 is the original's",
              "convert --policy replication --idle 0 /stored|Converted 1 files")) {
        String[] parts = line.split("\\|", -1);
        Cli.Result result = spoor(home, parts[0] + " -fs " + fixture.cluster.fs().getUri());
        assertThat(result.exit()).as("%s: %s", line, result).isZero();
        assertThat(result.out()).contains(parts[1]);
      }
    }
    assertThat(work.resolve("whole")).hasSameBinaryContentAs(work.resolve("file"));
    assertThat(work.resolve("back")).hasSameBinaryContentAs(work.resolve("file"));
  }

  @Test
  void theShellProfileFindsTheJarThroughALink() throws Exception {
    Files.createSymbolicLink(work.resolve("spoor.sh"), home.resolve("shellprofile.d/spoor.sh"));
    // These functions stand for those of Hadoop's hadoop-functions.sh.
    String hdfs =
        """
        hadoop_add_profile() { profile=$1; }
        hadoop_add_subcommand() { subcommand=$1; }
        hadoop_add_classpath() { jar=$1; }
        HADOOP_SHELL_EXECNAME=hdfs
        . ./spoor.sh
        "_${profile}_hadoop_classpath"
        "hdfs_subcommand_$subcommand"
        "$0/bin/java" -cp "$jar:$1/demo/*" "$HADOOP_CLASSNAME" --version
        """;
    assertThat(run("bash", "-ec", hdfs, System.getProperty("java.home"), home.toString()).out())
        .isEqualToIgnoringWhitespace("Spoor " + System.getProperty("spoor.version"));
  }
}
