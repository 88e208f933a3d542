package io.spoor.cluster.versions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.cluster.bench.lab.Site;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.codec.kernel.Kernel;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.io.erasurecode.CodecUtil;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Daemons and commands on the Java that -Dspoor.java names, with this test's own Java 17 as the
 * oracle. -Dspoor.secure turns tokens and encryption on.
 */
@EnabledIfSystemProperty(named = "spoor.java", matches = ".+")
class OldJavaIT {
  private static final int LENGTH = 6 * (5 << 20);

  @TempDir static Path directory;
  private static ProcessCluster cluster;
  private static byte[] content;

  @BeforeAll
  static void start() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.set(CodecUtil.IO_ERASURECODE_CODEC_RS_RAWCODERS_KEY, "rs_spoor");
    conf.set(
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    if (Boolean.getBoolean("spoor.secure")) {
      conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
      conf.setBoolean(DFSConfigKeys.DFS_ENCRYPT_DATA_TRANSFER_KEY, true);
      conf.set("dfs.encrypt.data.transfer.cipher.suites", "AES/CTR/NoPadding");
    }
    cluster =
        new ProcessCluster(
            directory,
            System.getProperty("spoor.java"),
            Collections.nCopies(12, ProcessCluster.JAR),
            conf);
    try (InputStream real =
        Files.newInputStream(Path.of(System.getProperty("java.home"), "lib", "modules"))) {
      content = real.readNBytes(LENGTH);
    }
    Files.write(directory.resolve("file"), Arrays.copyOf(content, 3_000_001));
  }

  @AfterAll
  static void stop() throws IOException {
    cluster.close();
  }

  private static Group write(String name) throws IOException {
    try (FSDataOutputStream out =
        cluster
            .fs
            .createFile(new org.apache.hadoop.fs.Path(name))
            .ecPolicyName("RS-6-3-1024k")
            .build()) {
      out.write(content);
    }
    return cluster.awaitRest(name);
  }

  private static Cli.Result succeed(String words) throws Exception {
    Cli.Result result = cluster.spoor(words);
    assertThat(result.exit()).as("%s: %s", words, result).isZero();
    return result;
  }

  private static long verifiedTasks() throws IOException {
    return cluster.cli().run("status", "--json").json().at("/metrics/TasksVerified").asLong();
  }

  @Test
  void aDeadNodesBlockComesBackWithTheSavingOfJava17() throws Exception {
    cluster.fs.delete(new org.apache.hadoop.fs.Path("/data"), true);
    succeed("set objective=traffic");
    Group group = write("/file");
    byte[] lost = cluster.stored(group, 2);
    // The victim's count will go with it.
    long earlier = verifiedTasks() - cluster.metric(group.holder(2), Metric.TASKS_VERIFIED);
    cluster.markMetrics();
    cluster.kill(group.holder(2));
    Group healed = cluster.awaitRebuild("/file", 2, group.holder(2));
    assertThat(cluster.stored(healed, 2)).isEqualTo(lost);

    double bits =
        cluster
            .cli()
            .run("plan", "--policy", "RS-6-3", "--lost", "2", "--json")
            .json()
            .get("bitsPerByte")
            .asDouble();
    double planned = lost.length * bits / 8;
    assertThat(cluster.metric(healed.holder(2), Metric.TASKS_VERIFIED)).isOne();
    assertThat((double) cluster.metric(healed.holder(2), Metric.NETWORK_BYTES))
        .isBetween(planned, planned * 1.005);
    assertThat(planned).isLessThan(0.7 * LENGTH);
    assertThat(cluster.client.describe(healed.holder(2)).kernel()).isEqualTo(Kernel.best().name());

    assertThat(verifiedTasks() - earlier).isOne();
    cluster.fs.delete(new org.apache.hadoop.fs.Path("/file"), false);

    assertThat(cluster.metric(rebuildUnder("time", 7), Metric.TASKS_RELAYED)).isOne();
    assertThat(cluster.metric(rebuildUnder("auto", 0), Metric.STOCK_ERROR)).isZero();
  }

  /** Loses a block of a new file, asserts one verified task, and returns the rebuilder. */
  private static DatanodeInfo rebuildUnder(String objective, int index) throws Exception {
    succeed("set objective=" + objective);
    String file = "/" + objective;
    write(file);
    long earlier = verifiedTasks();
    cluster.markMetrics();
    DatanodeInfo rebuilder = cluster.loseAndCompare(file, index).holder(index);
    assertThat(verifiedTasks() - earlier).isOne();
    cluster.fs.delete(new org.apache.hadoop.fs.Path(file), false);
    return rebuilder;
  }

  @Test
  void pacingIsSwitchedOffAndOnWithoutARestart() throws Exception {
    for (Class<?> policy :
        List.of(
            DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_DEFAULT, SpoorPlacementPolicy.class)) {
      Site.change(
          directory.resolve("conf"),
          DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY,
          policy.getName());
      Site.reconfigure(cluster.fs);
      int active = policy == SpoorPlacementPolicy.class ? 1 : 0;
      await()
          .atMost(Duration.ofSeconds(30))
          .until(() -> cluster.nameNodeMetric("SpoorPacing", "Active") == active);
      long given = cluster.nameNodeMetric("SpoorPacing", "Given");
      rebuildUnder("traffic", 1);
      await()
          .atMost(Duration.ofSeconds(30))
          .until(
              () -> Long.signum(cluster.nameNodeMetric("SpoorPacing", "Given") - given) == active);
    }
    assertThat(cluster.nameNodeMetric("SpoorPacing", "Faults")).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "plan --policy RS-10-4 --lost 3,7 --objective time",
        "plan --policy brs-6-3 --lost 0 --busy 4 --racks a,a,a,b,b,b,c,c,c --json",
        "plan --n 255 --k 127 --lost 1,2 --json",
        "plan --policy RS-6-3 --lost 0 --load disk=1,disk.4=9,link=2+5",
        "survey --policy RS-3-2",
        "plan --policy RS-99 --lost 1",
        "scrub --help",
        "help shards repair",
        "scurb /",
        "plan --policy RS(6,3) --lost 1-2",
        "--version"
      })
  void aCalculationGivesTheSameWords(String words) throws Exception {
    Cli.Result expected = cluster.cli().run(words.split(" "));
    Cli.Result result = cluster.spoor(words);
    assertThat(result.exit()).as(result.toString()).isEqualTo(expected.exit());
    assertThat(result.out()).isEqualTo(expected.out());
    assertThat(result.err()).contains(expected.err());
  }

  @Test
  void theTarballsJarConvertsAFileAndAStaleReaderIsRefused() throws Exception {
    String release = "spoor-" + System.getProperty("spoor.version");
    String jar = release + "/lib/spoor.jar";
    ProcessBuilder tar =
        new ProcessBuilder(
            "tar",
            "xzf",
            ProcessCluster.CHECKOUT + "/target/" + release + ".tar.gz",
            "-C",
            directory.toString(),
            jar);
    assertThat(Cli.await(tar, directory).exit()).isZero();
    var file = new org.apache.hadoop.fs.Path("/replicated");
    try (FSDataOutputStream out = cluster.fs.createFile(file).blockSize(2 << 20).build()) {
      out.write(content);
    }
    Configuration hasty = new Configuration(cluster.fs.getConf());
    hasty.setInt(HdfsClientConfigKeys.Read.PREFETCH_SIZE_KEY, 1);
    hasty.setInt(HdfsClientConfigKeys.Retry.WINDOW_BASE_KEY, 1);
    try (FileSystem reader = FileSystem.newInstance(hasty);
        FSDataInputStream stale = reader.open(file)) {
      Cli.Result result =
          cluster.spoor(directory.resolve(jar), "convert --policy RS-6-3 --idle 0 /replicated");
      assertThat(result.exit()).as(result.toString()).isZero();
      assertThat(result.out()).startsWith("Converted 1 files");
      // Without the guard, this read would return bytes from five cells further on.
      assertThatThrownBy(() -> stale.readFully(13 << 20, new byte[100]))
          .isInstanceOf(IOException.class);
    }
    assertThat(cluster.fs.getFileStatus(file).isErasureCoded()).isTrue();
    assertThat(DFSTestUtil.readFileAsBytes(cluster.fs, file)).isEqualTo(content);
    cluster.fs.delete(file, false);
  }

  @Test
  void theReportsOnAClusterAreTheSame() throws Exception {
    cluster.fs.mkdirs(new org.apache.hadoop.fs.Path("/data"));
    write("/data/file");
    for (String words :
        List.of("estimate /data --html -", "estimate /data --json", "scrub /data --json")) {
      assertThat(succeed(words).out()).isEqualTo(cluster.cli().run(words.split(" ")).out());
    }
    assertThat(new ObjectMapper().readTree(succeed("status --json").out()).get("metrics"))
        .isEqualTo(cluster.cli().run("status", "--json").json().get("metrics"));
    assertThat(succeed("doctor").out()).contains("The NameNode paces rebuilds", "All is well");
    assertThat(cluster.spoor("drain 127.0.0.1:1").err()).contains("no DataNode is called");
    succeed("put --balanced --policy RS-6-3 file /data/");
    succeed("get /data/file back");
    assertThat(directory.resolve("back")).hasSameBinaryContentAs(directory.resolve("file"));
    succeed("shards encode --replication 1 --code rs:9,6 file /data/shards");
    cluster.fs.delete(new org.apache.hadoop.fs.Path("/data/shards/shard-002"), false);
    assertThat(succeed("shards repair --missing /data/shards").out())
        .contains("from 32 bits a byte", "stored once");
    succeed("shards verify /data/shards");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "hermitian:64,40 none",
        "folded:12,6 none",
        "balanced:9,6 gfni512,gfni256,avx2,neon"
      })
  void shardsAreTheSame(String code, String disabled) throws Exception {
    Path old = directory.resolve(code.split(":")[0]);
    Path expected = directory.resolve(old + "-17");
    String shards = "-Dspoor.native.disable=" + disabled + " shards ";
    cluster.cli().run("shards", "encode", "--code", code, directory + "/file", "file:" + expected);
    succeed(shards + "encode --code " + code + " file file:" + old);
    Files.delete(old.resolve("shard-003"));
    assertThat(cluster.spoor(shards + "verify file:" + old).exit()).isOne();
    succeed(shards + "repair file:" + old);
    succeed(shards + "decode -f file:" + old + " whole");
    for (String name : List.of("manifest", "shard-003")) {
      assertThat(old.resolve(name)).hasSameBinaryContentAs(expected.resolve(name));
    }
    assertThat(directory.resolve("whole")).hasSameBinaryContentAs(directory.resolve("file"));
  }
}
