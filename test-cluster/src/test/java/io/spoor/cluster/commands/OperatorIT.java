package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.Past;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.node.SpoorNode;
import io.spoor.internal.policy.EcPolicy;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DataNodeFaultInjector;
import org.apache.hadoop.test.MetricsAsserts;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An operator's bad week, one command at a time. The manual's samples come from here. */
@Tag("slow")
class OperatorIT {
  @TempDir java.nio.file.Path directory;
  private final Manual manual = new Manual();
  private ClusterFixture fixture;
  private EmbeddedCluster cluster;
  private DistributedFileSystem fs;
  private final Map<String, Group> groups = new HashMap<>();

  /** "./" in a command stands for the test's own directory. */
  private String run(int exit, String line) throws IOException {
    String[] words =
        Pattern.compile("'([^']*)'|(\\S+)")
            .matcher(line.replace("./", directory + "/"))
            .results()
            .map(word -> word.group(1) == null ? word.group(2) : word.group(1))
            .toArray(String[]::new);
    Cli.Result result = fixture.cli().run(words);
    assertThat(result.exit()).as("%s: %s", line, result).isEqualTo(exit);
    manual.saw(line, result.out().replace(directory + "/", "./"));
    return result.out();
  }

  private JsonNode json(int exit, String line) throws IOException {
    return fixture.cli().expect(exit, line + " --json").json();
  }

  @Test
  void eachQuestionTakesOneCommandAndTheManualShowsItsAnswer() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.set(
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, SpoorPlacementPolicy.class.getName());
    conf.setInt(DFSConfigKeys.DFS_DN_EC_RECONSTRUCTION_THREADS_KEY, 2);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    try (ClusterFixture started = new ClusterFixture(conf, 15, 5)) {
      fixture = started;
      cluster = fixture.cluster;
      fs = cluster.fs();
      aQuietDay();
      oldDataIsConverted();
      wrongBlocks();
      aDataNodeLeaves();
      dataNodesDie();
    }
    ProcessBuilder demo =
        new ProcessBuilder(ProcessCluster.CHECKOUT + "/bin/spoor", "demo", directory + "/logs.tar");
    demo.environment().put("SPOOR_OPTS", "-XX:TieredStopAtLevel=1");
    manual.saw("demo", Cli.await(demo, directory).out());
    assertThat(manual.check())
        .map(command -> command.split(" ")[0])
        .contains(
            "demo",
            "doctor",
            "estimate",
            "status",
            "risk",
            "set",
            "scrub",
            "salvage",
            "quarantine",
            "drain",
            "convert",
            "plan",
            "survey",
            "put",
            "shards");
  }

  private void aQuietDay() throws IOException {
    for (int i = 0; i < 4; i++) {
      String file = "/warehouse/part-" + i;
      groups.put(
          file,
          new NoiseFile(file, "RS-6-3-64k", 15 * 6 << 17, 1 << 17, i).write(cluster, fs).get(0));
    }
    Noise.write(fs.create(new Path("/logs/today"), (short) 3), 12 << 20);
    assertThat(run(0, "estimate /"))
        .contains("between racks", "1 replicated files take 36 MiB", "would take 18 MiB");
    JsonNode estimate = json(0, "estimate /");
    assertThat(
            estimate.get("crossRackBytes").asDouble()
                / estimate.get("stockCrossRackBytes").asDouble())
        .isLessThan(
            estimate.get("networkBytes").asDouble() / estimate.get("stockNetworkBytes").asDouble());
    assertThat(run(0, "doctor")).contains("All is well", "No full scrub");
    assertThat(run(0, "status")).startsWith("No backlog");
    assertThat(run(0, "risk")).startsWith("Nothing is at risk: all 60");
    assertThat(fixture.cli().expectAs("guest", 0, "risk /warehouse").out())
        .startsWith("Nothing is at risk: all 60");
    assertThat(run(0, "risk /warehouse --if-lost /rack1")).startsWith("YES");
    assertThat(run(1, "risk /warehouse --if-lost /rack1 /rack2")).startsWith("NO").contains("LOST");
    run(0, "set verify=false");
    assertThat(run(1, "doctor")).contains("verification is off");
    run(0, "set verify=true");
    run(0, "plan --policy RS-6-3 --lost 3");
    run(0, "survey --policy RS-6-3");
    Noise.write(Files.newOutputStream(directory.resolve("logs.tar")), 7_000_000);
    EmbeddedCluster.enable(fs, EcPolicy.parse("BRS-6-3"));
    fs.mkdirs(new Path("/archive"));
    run(0, "put --balanced --policy BRS-6-3 ./logs.tar /archive");
    run(0, "shards encode --code tower:12,8 ./logs.tar /archive/logs");
    run(0, "shards verify /archive/logs");
    fs.delete(new Path("/archive"), true);
  }

  private void oldDataIsConverted() throws IOException {
    for (String name : List.of("part-0", "part-1", "part-2", "_SUCCESS")) {
      Path file = new Path("/events/2024/" + name);
      Noise.write(fs.create(file, (short) 3), name.startsWith("_") ? 0 : 12 << 20);
      fs.setTimes(file, 1000, name.equals("part-2") ? -1 : 1000);
    }
    assertThat(run(0, "convert --dry-run --policy RS-6-3 /events/2024"))
        .startsWith("Would convert 2 files. They take 72 MiB, and would take 36 MiB");
    assertThat(run(0, "convert --policy RS-6-3 /events/2024")).startsWith("Converted 2 files");
    fs.delete(new Path("/events"), true);
  }

  private long published(String gauge) throws ReflectiveOperationException {
    Object node =
        ClusterFixture.field(SpoorDataNodePlugin.class, "node")
            .get(ClusterFixture.plugin(cluster.mini().getDataNodes().get(0)));
    return MetricsAsserts.getLongGauge(
        gauge,
        MetricsAsserts.getMetrics(
            (Metrics) ClusterFixture.field(SpoorNode.class, "metrics").get(node)));
  }

  private void wrongBlocks() throws Exception {
    java.nio.file.Path truth =
        Files.write(
            directory.resolve("backup"),
            DFSTestUtil.readFileAsBytes(fs, new Path("/warehouse/part-2")));
    new Past(fixture, groups.get("/warehouse/part-1")).play("zeros6 rebuild0");
    new Past(fixture, groups.get("/warehouse/part-2")).play("zeros6 rebuild0 rebuild7");
    run(1, "scrub /");
    Cli.Result first =
        fixture.cli().expect(4, "scrub --for 1ms --state " + directory.resolve("state") + " /");
    assertThat(first.out()).contains("The same command goes on");
    assertThat(json(5, "scrub --state " + directory.resolve("state") + " /").get("groups").asInt())
        .isEqualTo(60);
    assertThat(fixture.cli().expect(1, "scrub --rate 20m /").err())
        .as("no progress without a terminal")
        .isEmpty();
    assertThat(
            List.of(
                published("ScrubOpenFindings"),
                json(0, "status").at("/scrub/openFindings").asLong()))
        .containsOnly(3L);
    assertThat(published("ScrubLastPass")).isPositive();
    assertThat(run(1, "doctor"))
        .contains("3 open findings", "/warehouse/part-1", "The last full scrub, of /,");
    run(0, "scrub --heal /warehouse/part-1");
    run(1, "scrub --heal /warehouse/part-2");
    run(0, "quarantine");
    run(0, "salvage /warehouse/part-2 ./saved --max 2");
    run(0, "salvage /warehouse/part-2 ./checked --check 'cmp ./backup'");
    assertThat(directory.resolve("checked/reading-01-part-2")).hasSameBinaryContentAs(truth);
    fs.rename(new Path("/warehouse/part-2"), new Path("/old"));
    assertThat(run(0, "status")).contains("1 open findings");
    fs.delete(new Path("/old"), false);
    assertThat(json(0, "status").at("/scrub/openFindings").asInt()).isZero();
    assertThat(published("ScrubOpenFindings")).isZero();
  }

  private void aDataNodeLeaves() throws Exception {
    DatanodeID node = cluster.mini().getDataNodes().get(14).getDatanodeId();
    run(0, "drain --dry-run " + node.getXferAddr());
    new Decommissioning(cluster, fs, 0).leave(node);
    run(0, "drain");
    await()
        .until(() -> Arrays.stream(fs.getDataNodeStats()).anyMatch(DatanodeInfo::isDecommissioned));
  }

  private void dataNodesDie() throws Exception {
    new NoiseFile("/warehouse/part-4", "RS-6-3-64k", 100 * 6 << 17, 1 << 17, 4).write(cluster, fs);
    Semaphore chunks = new Semaphore(60);
    DataNodeFaultInjector usual = DataNodeFaultInjector.get();
    // Hadoop calls this for every 64 KiB, so the recovery comes to a stand after some blocks.
    DataNodeFaultInjector.set(
        new DataNodeFaultInjector() {
          @Override
          public void stripedBlockReconstruction() {
            chunks.acquireUninterruptibly();
          }
        });
    try {
      List<DataNode> nodes = List.copyOf(cluster.mini().getDataNodes());
      cluster.kill(nodes.subList(0, 1));
      await()
          .until(
              () ->
                  chunks.availablePermits() == 0
                      && json(0, "status").at("/recovery/savedBytes").asLong() > 0);
      assertThat(run(0, "status"))
          .startsWith("Backlog: ")
          .contains("left, until", "in this recovery");

      cluster.kill(nodes.subList(1, 3));
      await().until(() -> json(0, "status").at("/recovery/noSpare").asLong() > 0);

      assertThat(run(0, "status")).contains("NO BLOCK TO SPARE");
      assertThat(run(1, "risk /warehouse")).startsWith("AT RISK").contains("Worst files");
      assertRiskIsAsTheLocationsSay();
      assertThat(run(1, "doctor")).contains("no block to spare");
      watch();
    } finally {
      chunks.release(1_000_000);
      DataNodeFaultInjector.set(usual);
    }
  }

  private void watch() throws Exception {
    ByteArrayOutputStream shown = new ByteArrayOutputStream();
    String[] words = {"status", "--watch", "-fs", fixture.cli().uri()};
    Thread watching =
        new Thread(
            () -> io.spoor.hdfs.internal.cli.Main.run(new PrintStream(shown), System.err, words));
    watching.start();
    await().until(() -> shown.toString().split("Backlog: ").length > 2);
    await()
        .until(
            () -> {
              watching.interrupt();
              return !watching.isAlive();
            });
  }

  private void assertRiskIsAsTheLocationsSay() throws Exception {
    await()
        .untilAsserted(
            () -> {
              Map<Integer, Long> counted = new TreeMap<>();
              for (FileStatus file : fs.listStatus(new Path("/warehouse"))) {
                for (Group group : EmbeddedCluster.groups(fs, file.getPath().toUri().getPath())) {
                  long live =
                      group.holders().values().stream().filter(DatanodeInfo::isInService).count();
                  counted.merge((int) live - 6, 1L, Long::sum);
                }
              }
              Map<Integer, Long> told = new TreeMap<>();
              json(1, "risk /warehouse")
                  .get("bySpare")
                  .forEach(
                      level -> told.put(level.get("spare").asInt(), level.get("groups").asLong()));
              assertThat(told).isEqualTo(counted).containsKey(0);
              assertThat(json(0, "status").at("/recovery/noSpare").asLong())
                  .isEqualTo(counted.get(0));
            });
  }
}
