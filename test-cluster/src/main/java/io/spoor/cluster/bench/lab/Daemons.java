package io.spoor.cluster.bench.lab;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Noise;
import io.spoor.hdfs.SpoorPlacementPolicy;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntPredicate;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.BlockReportOptions;
import org.apache.hadoop.hdfs.protocol.ClientDatanodeProtocol;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.functional.InvocationRaisingIOE;

/** One NameNode process and the DataNode processes, each in its namespace. */
final class Daemons implements AutoCloseable {
  private static final Pattern ORDER = Pattern.compile("(?m)^(\\S+) .*DNA_ERASURE_CODING_RECOVERY");

  private final Path scratch;
  private final Path state;
  private final Map<String, Process> processes = new LinkedHashMap<>();
  private final int nodes;
  private final DistributedFileSystem fs;
  private final NodeClient client;

  /** Starts a cluster in safe mode, on what a directory holds, or else a new one. */
  Daemons(
      Path scratch, Path state, Network network, Map<String, String> settings, IntPredicate started)
      throws IOException {
    this.scratch = scratch;
    this.state = state;
    nodes = network.nodes();
    boolean fresh = !Files.exists(state.resolve("nn"));
    Configuration conf = Site.write(scratch.resolve("conf"), state, network, settings);
    if (fresh && start("nn", NameNode.class, "-format").onExit().join().exitValue() != 0) {
      throw new IOException("cannot format the NameNode: " + lastWords("nn"));
    }
    processes.put("nn", start("nn", NameNode.class));
    for (int node = 0; node < nodes; node++) {
      if (started.test(node)) {
        processes.put(Network.name(node), start(Network.name(node), DataNode.class));
      }
    }
    for (String name : processes.keySet()) {
      await(
          name,
          () ->
              log(name)
                  .contains(name.equals("nn") ? "RPC up at" : "Successfully sent block report"));
    }
    fs = (DistributedFileSystem) FileSystem.newInstance(conf);
    client =
        new NodeClient(conf, UserGroupInformation.getLoginUser(), false, Duration.ofSeconds(30));
    if (fresh) {
      leaveSafeMode();
    }
  }

  /** The new one is in safe mode, and has forgotten what the old one meant to order or delete. */
  void restartNameNode(InvocationRaisingIOE meanwhile) throws IOException {
    Objects.requireNonNull(processes.get("nn")).destroyForcibly().onExit().join();
    meanwhile.apply();
    processes.put("nn", start("nn", NameNode.class));
    await("nn", () -> log("nn").contains("RPC up at"));
    await(
        "the block reports",
        () -> {
          try {
            return running().stream().filter(node -> node.getLastBlockReportTime() > 0).count()
                == dataNodes().size();
          } catch (EOFException | SocketException e) {
            // The first call goes over the connection to the old NameNode.
            return false;
          }
        });
  }

  /** Changes the NameNode's placement policy as an operator would, without a restart. */
  void pace(boolean paced) throws IOException {
    Site.change(
        scratch.resolve("conf"),
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY,
        (paced
                ? SpoorPlacementPolicy.class
                : DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_DEFAULT)
            .getName());
    Site.reconfigure(fs);
  }

  void leaveSafeMode() throws IOException {
    fs.getClient().setSafeMode(HdfsConstants.SafeModeAction.SAFEMODE_LEAVE, true);
  }

  void enterSafeMode() throws IOException {
    fs.getClient().setSafeMode(HdfsConstants.SafeModeAction.SAFEMODE_ENTER, true);
  }

  /** Has each DataNode send a full block report. */
  void reportBlocks() throws IOException {
    for (DatanodeInfo node : running()) {
      ClientDatanodeProtocol proxy =
          DFSUtilClient.createClientDatanodeProtocolProxy(node, fs.getConf(), 30_000, false);
      try {
        proxy.triggerBlockReport(new BlockReportOptions.Factory().build());
      } finally {
        RPC.stopProxy(proxy);
      }
    }
  }

  /** Writes a file of one block group, and returns its name. */
  String write(String file, long length, long seed) throws IOException {
    // A DataNode needs room for a whole block of this size.
    long blockSize = Math.min(1L << 32, (length / (64 << 20) + 1) * (64 << 20));
    Noise.write(
        fs.createFile(new org.apache.hadoop.fs.Path(file)).recursive().blockSize(blockSize).build(),
        length,
        seed);
    await("the block reports", () -> EmbeddedCluster.groups(fs, file).get(0).isWhole());
    return file;
  }

  private Process start(String name, Class<?> main, String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("ip", "netns", "exec", name));
    command.addAll(NamespaceSandbox.java(scratch));
    command.addAll(
        List.of(
            "-Xmx512m",
            "-Dnode=" + name,
            "-cp",
            Site.classPath(scratch.resolve("conf")),
            main.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command)
        .redirectErrorStream(true)
        .redirectOutput(scratch.resolve(name + ".log").toFile())
        .start();
  }

  private String log(String name) throws IOException {
    return Files.readString(scratch.resolve(name + ".log"), StandardCharsets.ISO_8859_1);
  }

  private String lastWords(String name) throws IOException {
    return log(name)
        .lines()
        .filter(line -> line.matches(".*(ERROR|Exception|Error).*"))
        .reduce("", (a, b) -> b);
  }

  /** Waits for something for as long as every daemon lives, and at most half an hour. */
  void await(String what, EmbeddedCluster.Condition condition) throws IOException {
    Instant limit = Instant.now().plus(Duration.ofMinutes(30));
    while (!condition.holds()) {
      for (Map.Entry<String, Process> daemon : processes.entrySet()) {
        if (!daemon.getValue().isAlive()) {
          throw new IOException(daemon.getKey() + " ended: " + lastWords(daemon.getKey()));
        }
      }
      if (Instant.now().isAfter(limit)) {
        throw new IOException("gave up waiting for " + what);
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(100));
    }
  }

  DistributedFileSystem fs() {
    return fs;
  }

  /** Returns the file of a finalized block. */
  Path file(DatanodeID holder, ExtendedBlock block) {
    return Site.blockFile(state.resolve(Network.name(Network.node(holder))), block);
  }

  void kill(int node) {
    Objects.requireNonNull(processes.remove(Network.name(node))).destroyForcibly().onExit().join();
  }

  private List<String> dataNodes() {
    return processes.keySet().stream().skip(1).toList();
  }

  /** Returns when a DataNode first received a reconstruction order, after some moment. */
  Instant firstOrder(Instant after) throws IOException {
    List<Instant> orders = new ArrayList<>();
    for (String name : dataNodes()) {
      ORDER
          .matcher(log(name))
          .results()
          .forEach(match -> orders.add(OffsetDateTime.parse(match.group(1)).toInstant()));
    }
    return orders.stream().filter(after::isBefore).min(Comparator.naturalOrder()).orElseThrow();
  }

  /** Returns the processor time of the running DataNodes. */
  Duration cpu() {
    return dataNodes().stream()
        .map(
            name ->
                Objects.requireNonNull(processes.get(name)).info().totalCpuDuration().orElseThrow())
        .reduce(Duration.ZERO, Duration::plus);
  }

  /** Returns the sum of a metric over the running DataNodes, from their JMX pages. */
  long metric(String name) throws IOException {

    long sum = 0;
    // Those pages show a snapshot that only a request renews.
    for (int round = 0; round < 2; round++) {
      sum = 0;
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1100));
      for (String node : dataNodes()) {
        URL page =
            URI.create("http://" + node + ":9864/jmx?qry=Hadoop:name=DataNodeActivity*,*").toURL();
        sum += new ObjectMapper().readTree(page).findValue(name).asLong();
      }
    }
    return sum;
  }

  /** Returns how many tasks Spoor has finished on the running DataNodes. */
  Tasks spoorTasks() throws IOException {
    long sum = 0;
    long verified = 0;
    for (DatanodeInfo node : running()) {
      Map<String, Long> metrics = client.describe(node).metrics();
      sum += EmbeddedCluster.finishedTasks(metric -> metrics.get(metric.label()));
      verified += metrics.getOrDefault(Metric.TASKS_VERIFIED.label(), 0L);
    }
    return new Tasks(sum, verified);
  }

  /** Sets the objective of every DataNode. {@code stock} switches Spoor off. */
  void useObjective(String objective) throws IOException {
    boolean stock = objective.equals("stock");
    Map<String, String> settings =
        Map.of(
            Settings.PREFIX + "enabled",
            String.valueOf(!stock),
            Settings.PREFIX + "objective",
            stock ? "auto" : objective);
    for (DatanodeInfo node : running()) {
      client.configure(node, settings);
    }
  }

  private List<DatanodeInfo> running() throws IOException {
    return Arrays.stream(fs.getDataNodeStats())
        .filter(node -> processes.containsKey(Network.name(Network.node(node))))
        .toList();
  }

  @Override
  public void close() throws IOException {
    fs.close();
    processes.values().forEach(process -> process.destroyForcibly().onExit().join());
  }
}
