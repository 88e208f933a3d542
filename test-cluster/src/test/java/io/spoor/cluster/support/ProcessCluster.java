package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.spoor.cluster.bench.lab.Site;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.hdfs.internal.cli.Main;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.apache.hadoop.security.UserGroupInformation;

/** Real daemons on loopback, each a process with a Java and a spoor.jar of the test's choice. */
public final class ProcessCluster implements AutoCloseable {
  public static final Path CHECKOUT = Path.of(System.getProperty("spoor.checkout"));
  public static final Path JAR = CHECKOUT.resolve("hdfs-plugin/target/spoor.jar");

  public final DistributedFileSystem fs;
  public final NodeClient client;
  private final Path directory;
  private final String javaHome;
  private final BiFunction<String, ProcessBuilder, ProcessBuilder> launcher;
  private final Map<String, Process> daemons = new LinkedHashMap<>();
  private final Map<String, Map<String, Long>> marks = new HashMap<>();

  /** Starts one DataNode for each jar. The NameNode and the commands use today's. */
  public ProcessCluster(Path directory, String javaHome, List<Path> jars, Configuration conf)
      throws Exception {
    this(directory, javaHome, jars, conf, (name, usual) -> usual);
  }

  /** The same, with a say in how each process is started, given its name. */
  public ProcessCluster(
      Path directory,
      String javaHome,
      List<Path> jars,
      Configuration conf,
      BiFunction<String, ProcessBuilder, ProcessBuilder> launcher)
      throws Exception {
    this.launcher = launcher;
    this.directory = directory;
    this.javaHome = javaHome;
    configure(conf);
    try {
      assertThat(start("format", JAR, List.of(NameNode.class.getName(), "-format")).waitFor())
          .as(log("format"))
          .isZero();
      daemons.put("nn", start("nn", JAR, List.of(NameNode.class.getName())));
      learnPorts(conf);
      for (Path jar : jars) {
        String name = "dn" + (daemons.size() - 1);
        daemons.put(name, start(name, jar, List.of(DataNode.class.getName())));
      }
      for (String name : daemons.keySet()) {
        awaitLog(name, name.equals("nn") ? "RPC up at" : "Started plug-in");
        awaitLog(name, name.equals("nn") ? "RPC up at" : "Successfully sent block report");
      }
      fs = (DistributedFileSystem) FileSystem.newInstance(conf);
      client =
          new NodeClient(conf, UserGroupInformation.getLoginUser(), false, Duration.ofSeconds(30));
    } catch (Exception | AssertionError e) {
      daemons.values().forEach(Process::destroyForcibly);
      throw e;
    }
  }

  /** The NameNode takes any free ports, and the others learn them from its log. */
  private void learnPorts(Configuration conf) throws IOException {
    awaitLog("nn", "RPC up at");
    Matcher rpc = Pattern.compile("RPC up at: \\S*:([0-9]+)").matcher(log("nn"));
    Matcher web = Pattern.compile("Jetty bound to port ([0-9]+)").matcher(log("nn"));
    assertThat(rpc.find() && web.find()).as(log("nn")).isTrue();
    conf.set("fs.defaultFS", "hdfs://127.0.0.1:" + rpc.group(1));
    conf.set("dfs.namenode.http-address", "127.0.0.1:" + web.group(1));
    Site.save(directory.resolve("conf"), conf);
  }

  private void configure(Configuration conf) throws IOException {
    conf.set("fs.defaultFS", "hdfs://127.0.0.1:0");
    conf.set("dfs.namenode.http-address", "127.0.0.1:0");
    for (String key :
        List.of("datanode.address", "datanode.http.address", "datanode.ipc.address")) {
      conf.set("dfs." + key, "127.0.0.1:0");
    }
    conf.set("dfs.datanode.hostname", "127.0.0.1");
    conf.set("dfs.namenode.name.dir", directory.resolve("nn").toUri().toString());
    conf.set("dfs.datanode.data.dir", directory + "/${node}");
    conf.set("dfs.namenode.heartbeat.recheck-interval", "500");
    Site.save(directory.resolve("conf"), conf);
  }

  private Process start(String name, Path jar, List<String> arguments) throws IOException {
    return launcher
        .apply(name, builder(jar, List.of("-Dnode=" + name), arguments))
        .redirectErrorStream(true)
        .redirectOutput(directory.resolve(name + ".log").toFile())
        .start();
  }

  private ProcessBuilder builder(Path jar, List<String> options, List<String> arguments)
      throws IOException {
    // As on a cluster: Hadoop's own jars, and of Spoor nothing but the one jar.
    String hadoop =
        Arrays.stream(Files.readString(Path.of(System.getProperty("spoor.hadoop"))).split(":"))
            .filter(path -> !path.matches(".*/([^/]*-tests|picocli[^/]*)\\.jar"))
            .collect(Collectors.joining(":"));
    List<String> command =
        new ArrayList<>(
            List.of(
                javaHome + "/bin/java", "-Xmx400m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(options);
    command.addAll(List.of("-cp", directory.resolve("conf") + ":" + jar + ":" + hadoop));
    command.addAll(arguments);
    return new ProcessBuilder(command).directory(directory.toFile());
  }

  /** Returns the command line in this process, on this Java. */
  public Cli cli() {
    return new Cli(fs.getUri().toString());
  }

  /** Runs what {@code hdfs spoor} runs. Words that begin with -Dspoor go to the JVM. */
  public Cli.Result spoor(String words) throws Exception {
    return spoor(JAR, words);
  }

  public Cli.Result spoor(Path jar, String words) throws Exception {
    Map<Boolean, List<String>> split =
        Arrays.stream((Main.class.getName() + " " + words).split(" "))
            .collect(Collectors.partitioningBy(word -> word.startsWith("-Dspoor")));
    split.get(true).add("-Dlog4j.configuration=none");
    return Cli.await(builder(jar, split.get(true), split.get(false)), directory);
  }

  public String log(String name) throws IOException {
    return Files.readString(directory.resolve(name + ".log"), StandardCharsets.ISO_8859_1);
  }

  private void awaitLog(String name, String words) throws IOException {
    await()
        .atMost(Duration.ofMinutes(3))
        .until(() -> log(name).contains(words) || !daemons.get(name).isAlive());
    assertThat(log(name)).contains(words);
  }

  /** Returns the number of a DataNode, which is the place of its jar in the list. */
  public int number(DatanodeID node) throws IOException {
    int number = 0;
    while (!Files.readString(directory.resolve("dn" + number + "/current/VERSION"))
        .contains(node.getDatanodeUuid())) {
      number++;
    }
    return number;
  }

  public byte[] stored(Group group, int index) throws IOException {
    return Files.readAllBytes(
        Site.blockFile(directory.resolve("dn" + number(group.holder(index))), group.block(index)));
  }

  /**
   * Waits until a new file's group is whole and at rest, and returns it. Hadoop 3.3 rebuilds a
   * block whose report comes after the file was closed, and then deletes one of the two copies.
   */
  public Group awaitRest(String file) throws IOException {
    await()
        .atMost(Duration.ofMinutes(2))
        .until(
            () -> {
              // An order that is queued arrives with one heartbeat, and shows in the next.
              boolean before = isAtRest(file);
              awaitHeartbeats();
              awaitHeartbeats();
              return before && isAtRest(file);
            });
    return EmbeddedCluster.groups(fs, file).get(0);
  }

  private boolean isAtRest(String file) throws IOException {
    for (DatanodeInfo node : fs.getDataNodeStats(DatanodeReportType.LIVE)) {
      if (client.describe(node).metrics().get(Metric.OPEN_TASKS.label()) > 0) {
        return false;
      }
    }
    return EmbeddedCluster.groups(fs, file).get(0).isAtRest()
        && nameNodeMetric("FSNamesystemState", "PendingReconstructionBlocks") == 0;
  }

  private LongStream heartbeats() throws IOException {
    return Arrays.stream(fs.getDataNodeStats(DatanodeReportType.LIVE))
        .mapToLong(DatanodeInfo::getLastUpdateMonotonic);
  }

  private void awaitHeartbeats() throws IOException {
    long latest = heartbeats().max().orElseThrow();
    await().until(() -> heartbeats().allMatch(at -> at > latest));
  }

  public long nameNodeMetric(String source, String name) throws IOException {
    URI bean =
        URI.create(
            "http://"
                + fs.getConf().get("dfs.namenode.http-address")
                + "/jmx?qry=Hadoop:service=NameNode,name="
                + source);
    try (InputStream in = bean.toURL().openStream()) {
      return new ObjectMapper().readTree(in).requiredAt("/beans/0/" + name).asLong();
    }
  }

  /** Returns when the NameNode has noticed. */
  public void kill(DatanodeID node) throws IOException {
    daemons.remove("dn" + number(node)).destroyForcibly().onExit().join();
    awaitLog("nn", "lost heartbeat from " + node.getXferAddr());
  }

  /** Waits until a block has another holder than it had, and returns the group as it then is. */
  public Group awaitRebuild(String file, int index, DatanodeInfo old) throws IOException {
    await()
        .atMost(Duration.ofMinutes(2))
        .until(
            () ->
                !old.equals(
                    EmbeddedCluster.groups(fs, file).get(0).holders().getOrDefault(index, old)));
    return EmbeddedCluster.groups(fs, file).get(0);
  }

  /**
   * Reports a block corrupt, asserts that it comes back exactly, and returns the group. Use a file
   * once: if the old holder got another block of the group, its report of the deletion could make
   * the NameNode forget that one and order it again.
   */
  public Group loseAndCompare(String file, int index) throws IOException {
    Group group = EmbeddedCluster.groups(fs, file).get(0);
    byte[] lost = stored(group, index);
    DatanodeInfo[] holder = {group.holder(index)};
    fs.getClient()
        .reportBadBlocks(new LocatedBlock[] {new LocatedBlock(group.block(index), holder)});
    Group healed = awaitRebuild(file, index, holder[0]);
    assertThat(stored(healed, index)).isEqualTo(lost);
    return healed;
  }

  /** Makes {@link #metric} count from now. */
  public void markMetrics() throws IOException {
    for (DatanodeInfo node : fs.getDataNodeStats(DatanodeReportType.LIVE)) {
      marks.put(node.getDatanodeUuid(), client.describe(node).metrics());
    }
  }

  public long metric(DatanodeID node, Metric metric) throws IOException {
    return client.describe(node).metrics().get(metric.label())
        - marks.getOrDefault(node.getDatanodeUuid(), Map.of()).getOrDefault(metric.label(), 0L);
  }

  @Override
  public void close() throws IOException {
    daemons.values().forEach(process -> process.destroyForcibly().onExit().join());
    fs.close();
  }
}
