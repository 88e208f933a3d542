package io.spoor.cluster.drain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Balancing;
import io.spoor.cluster.support.BlockFiles;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.cluster.support.LogLines;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.ProcessCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/**
 * Scrub, heal and drain at once, through kills, a failover and the balancer. After each exit code
 * of 0, and at the end, the block files must bear the claim out.
 */
@Tag("soak")
class ChoresSoakIT {
  private static final int FILES = 36;

  @TempDir java.nio.file.Path directory;
  private EmbeddedCluster cluster;
  private DistributedFileSystem fs;
  private String pool;
  private Cli cli;
  private final Map<Long, String> truth = new HashMap<>();
  private final List<DataNode> staying = new CopyOnWriteArrayList<>();
  private final Set<Long> killed = ConcurrentHashMap.newKeySet();
  private final LogLines moves = new LogLines("org.apache.hadoop.hdfs.server.balancer.Dispatcher");
  private final AtomicBoolean stormy = new AtomicBoolean(true);

  private Configuration start() throws IOException {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setInt(DFSConfigKeys.DFS_HA_TAILEDITS_PERIOD_KEY, 1);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_DECOMMISSION_INTERVAL_KEY, 1);
    conf.setInt(DFSConfigKeys.DFS_NAMENODE_RECONSTRUCTION_PENDING_TIMEOUT_SEC_KEY, 15);
    conf.setLong(DFSConfigKeys.DFS_DATANODE_DATA_TRANSFER_BANDWIDTHPERSEC_KEY, 100_000);
    conf.setLong(DFSConfigKeys.DFS_BALANCER_GETBLOCKS_MIN_BLOCK_SIZE_KEY, 1);
    conf.setLong(DFSConfigKeys.DFS_BALANCER_MAX_NO_MOVE_INTERVAL_KEY, 2000);
    conf.setLong(DFSConfigKeys.DFS_BLOCK_SIZE_KEY, 1 << 18);
    long[][] capacities =
        IntStream.range(0, 15)
            .mapToObj(i -> new long[] {i < 8 ? 40 << 20 : 200 << 20})
            .toArray(long[][]::new);
    cluster =
        new EmbeddedCluster(
            new MiniDFSCluster.Builder(conf, directory.resolve("cluster").toFile())
                .nnTopology(MiniDFSNNTopology.simpleHATopology())
                .numDataNodes(15)
                .storagesPerDatanode(1)
                .storageCapacities(capacities)
                .build());
    cluster.mini().transitionToActive(0);
    Configuration client = new Configuration(conf);
    HATestUtil.setFailoverConfigurations(cluster.mini(), client);
    for (int i = 0; i < 2; i++) {
      client.set(
          "dfs.namenode.http-address."
              + HATestUtil.getLogicalHostname(cluster.mini())
              + ".nn"
              + (i + 1),
          "127.0.0.1:" + cluster.mini().getNameNode(i).getHttpAddress().getPort());
    }
    fs = (DistributedFileSystem) FileSystem.newInstance(client);
    try (OutputStream out = Files.newOutputStream(directory.resolve("site.xml"))) {
      client.writeXml(out);
    }
    cli = new Cli("", "-conf", directory.resolve("site.xml").toString());
    pool = cluster.mini().getNamesystem(0).getBlockPoolId();
    staying.addAll(cluster.mini().getDataNodes());
    return client;
  }

  @AfterEach
  void stop() throws IOException {
    stormy.set(false);
    moves.close();
    fs.close();
    cluster.close();
  }

  private void storeAndDamage() throws IOException {
    List<Group> groups = new ArrayList<>();
    for (int i = 0; i < FILES; i++) {
      groups.addAll(
          new NoiseFile("/data/" + i, "RS-6-3-64k", 6 << 18, 1 << 18, i).write(cluster, fs));
    }
    for (DataNode node : staying) {
      truth.putAll(BlockFiles.of(node, pool));
    }
    for (int i = 0; i < FILES; i += 5) {
      Group group = groups.get(i);
      int index = i % 2 == 0 ? 6 + i % 3 : i % 9;
      Random noise = new Random(i);
      ClusterFixture.change(
          cluster.node(group.holder(index)),
          group.block(index),
          true,
          i % 2 == 0 ? bytes -> Arrays.fill(bytes, (byte) 0) : noise::nextBytes);
    }
  }

  @Test
  void everyBlockEndsExactAndNoExitCodeLies() throws Exception {
    Configuration client = start();
    storeAndDamage();
    // The balancer sees only storages that have reported to the active NameNode.
    cluster.mini().triggerBlockReports();
    // A standby that knew no blocks yet would call the DataNodes decommissioned at once.
    HATestUtil.waitForStandbyToCatchUp(
        cluster.mini().getNameNode(0), cluster.mini().getNameNode(1));
    for (int i = 0; i < 2; i++) {
      DataNode node = staying.remove(0);
      new Decommissioning(cluster, fs, 0).leave(node.getDatanodeId());
      new Decommissioning(cluster, fs, 1).leave(node.getDatanodeId());
    }
    killOnce("drain --rate 300k", Metric.DRAINED_BLOCKS);
    killOnce("scrub --heal /data", Metric.HEALED_BLOCKS);
    ExecutorService threads = Executors.newCachedThreadPool();
    List<Future<Integer>> runs =
        Stream.of("drain", "scrub --heal /data", "scrub --rate 20m /data")
            .map(line -> threads.submit(() -> repeat(line)))
            .toList();
    Future<Integer> balancer =
        threads.submit(() -> Balancing.run(client, "-threshold", "5", "-idleiterations", "1"));
    threads.shutdown();
    awaitMore(Metric.HEALED_BLOCKS, 1);
    cluster.mini().transitionToStandby(0);
    cluster.mini().transitionToActive(1);
    DataNode victim = staying.get(staying.size() - 1);
    killed.addAll(BlockFiles.of(victim, pool).keySet());
    staying.remove(victim);
    cluster.kill(List.of(victim));
    // In a real cluster the next full reports come by themselves, and end the delay of deletions.
    cluster.mini().triggerBlockReports();
    balancer.get(5, TimeUnit.MINUTES);
    assertThat(moves.lines).anyMatch(line -> line.startsWith("Successfully moved"));
    stormy.set(false);
    for (Future<Integer> run : runs) {
      assertThat(run.get(5, TimeUnit.MINUTES)).isPositive();
    }
    // HDFS's own late copies can still put a block beside another, for the last heal to remove.
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInSameThread()
        .until(() -> isWhole() && judged("drain") == 0 && !cluster.isBusy());
    // The balancer has made blocks young, so heal has doubts. Here each group has only one wrong
    // block.
    await()
        .atMost(Duration.ofMinutes(4))
        .pollInSameThread()
        .until(() -> judged("scrub --heal --force /data") == 0);
    await().untilAsserted(() -> assertThat(wrongFiles()).isEmpty());
    assertThat(onDisks().keySet()).isEqualTo(truth.keySet());
    BlockFiles.assertNoPairs(staying, pool);
  }

  /**
   * Where the killed DataNode had a block of a group that was not healed yet, and whose other
   * blocks the balancer has made young, the rebuild stops in doubt. As an operator would, this
   * accepts the majority.
   */
  private boolean isWhole() throws IOException {
    boolean whole = true;
    for (int i = 0; i < FILES; i++) {
      Group group = EmbeddedCluster.groups(fs, "/data/" + i).get(0);
      if (group.holders().size() < 9) {
        cli.run("accept", group.located().getBlock().getBlockName());
        whole = false;
      }
    }
    return whole;
  }

  private void awaitMore(Metric metric, int count) throws IOException {
    long before = cluster.metrics().get(metric);
    await()
        .atMost(Duration.ofMinutes(2))
        .until(() -> cluster.metrics().get(metric) >= before + count);
  }

  private void killOnce(String line, Metric started) throws Exception {
    Process process =
        new ProcessBuilder(
                (ProcessCluster.CHECKOUT
                        + "/bin/spoor "
                        + line
                        + " -conf "
                        + directory.resolve("site.xml"))
                    .split(" "))
            .redirectErrorStream(true)
            .redirectOutput(directory.resolve("out").toFile())
            .start();
    try {
      awaitMore(started, 1);
    } finally {
      process.destroyForcibly().waitFor();
    }
  }

  private int repeat(String line) throws IOException {
    int runs = 1;
    for (; judged(line) != 0 && stormy.get(); runs++) {
      assertThat(runs).isLessThan(1000);
    }
    return runs;
  }

  /** Runs a command, and holds an exit code of 0 to the block files. */
  private int judged(String line) throws IOException {
    Map<Long, List<String>> before = onDisks();
    Cli.Result result = cli.run(line.split(" "));
    LoggerFactory.getLogger(getClass()).info("{}: {}", line, result);
    if (result.exit() == 0 && line.startsWith("drain")) {
      // A block whose holder was killed is lost, not left behind.
      Map<Long, List<String>> now = onDisks();
      for (DataNode node : cluster.mini().getDataNodes().subList(0, 2)) {
        assertThat(BlockFiles.of(node, pool).keySet())
            .as("%s", result)
            .allMatch(id -> now.containsKey(id) || before.containsKey(id) || killed.contains(id));
      }
    } else if (result.exit() == 0) {
      assertThat(wrongFiles()).as("%s", result).isEmpty();
    }
    return result.exit();
  }

  private Map<Long, List<String>> onDisks() throws IOException {
    Map<Long, List<String>> all = new HashMap<>();
    for (DataNode node : staying) {
      BlockFiles.of(node, pool)
          .forEach((id, digest) -> all.computeIfAbsent(id, none -> new ArrayList<>()).add(digest));
    }
    return all;
  }

  private List<Long> wrongFiles() throws IOException {
    return onDisks().entrySet().stream()
        .filter(block -> !block.getValue().stream().allMatch(truth.get(block.getKey())::equals))
        .map(Map.Entry::getKey)
        .toList();
  }
}
