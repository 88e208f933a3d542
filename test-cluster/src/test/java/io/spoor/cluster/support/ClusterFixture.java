package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.helper.ProjectionService;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.node.SpoorNode;
import io.spoor.hdfs.internal.rebuild.RebuildContext;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FinalizedReplica;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.DataChecksum;
import org.apache.hadoop.util.ServicePlugin;

/** A cluster that is handed orders directly, with a tap in front of each helper if asked. */
public final class ClusterFixture implements AutoCloseable {
  public EmbeddedCluster cluster;
  private final Scratch scratch = new Scratch();
  private final Map<DataNode, Tap> taps = new HashMap<>();
  private int files;
  private Configuration settings;
  private int size;

  /** What a task came to: whether its blocks are exact, and how Spoor's metrics moved. */
  public record Outcome(boolean exact, Map<Metric, Long> moved) {
    public long of(Metric metric) {
      return moved.getOrDefault(metric, 0L);
    }

    /** Asserts exact bytes, and that the task ended in this way and no other. */
    public Outcome endedAs(Metric way) {
      assertThat(exact).as("exact bytes; %s", moved).isTrue();
      for (Metric metric : EnumSet.range(Metric.TASKS_DIRECT, Metric.STOCK_ERROR)) {
        if (!EnumSet.range(Metric.TASKS_VERIFIED, Metric.TASKS_WITHOUT_SPARE).contains(metric)) {
          assertThat(of(metric)).as("%s in %s", metric, moved).isEqualTo(metric == way ? 1 : 0);
        }
      }
      return this;
    }
  }

  public ClusterFixture(Configuration conf, int nodes) throws IOException {
    settings = new Configuration(conf);
    size = nodes;
    cluster = EmbeddedCluster.start(conf, scratch.path(), nodes);
  }

  /** Stops a cluster of one rack, and starts all its daemons again, on new ports. */
  public void restart() throws IOException {
    cluster.close();
    cluster = EmbeddedCluster.start(new Configuration(settings), scratch.path(), size);
  }

  /** Puts the DataNodes into racks in turn. */
  public ClusterFixture(Configuration conf, int nodes, int racks) throws IOException {
    cluster =
        new EmbeddedCluster(
            new MiniDFSCluster.Builder(conf, scratch.path().toFile())
                .numDataNodes(nodes)
                .storagesPerDatanode(1)
                .racks(
                    IntStream.range(0, nodes)
                        .mapToObj(i -> "/rack" + i % racks)
                        .toArray(String[]::new))
                .build());
  }

  /** Returns a fixture whose helpers are tapped, and are waited for two seconds. */
  public static ClusterFixture tapped(Configuration conf, int nodes) throws Exception {
    conf.set(Settings.PREFIX + "timeout", "2s");
    // Each run waits for its connections to close.
    conf.setLong(HdfsClientConfigKeys.DFS_CLIENT_SOCKET_CACHE_EXPIRY_MSEC_KEY, 20);
    ClusterFixture fixture = new ClusterFixture(conf, nodes);
    for (DataNode node : fixture.cluster.mini().getDataNodes()) {
      fixture.taps.put(node, new Tap());
      fixture.retap(node);
    }
    return fixture;
  }

  public static Field field(Class<?> owner, String name) throws NoSuchFieldException {
    Field field = owner.getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  public static ServicePlugin plugin(DataNode node) throws ReflectiveOperationException {
    return (ServicePlugin) ((List<?>) field(DataNode.class, "plugins").get(node)).get(0);
  }

  /** Returns the sums of the running plugins' metrics, without a call to each DataNode. */
  public static Map<Metric, Long> metrics(MiniDFSCluster mini) throws ReflectiveOperationException {
    Map<Metric, Long> sums = new EnumMap<>(Metric.class);
    for (DataNode node : mini.getDataNodes()) {
      for (Object plugin : (List<?>) field(DataNode.class, "plugins").get(node)) {
        Object spoor = field(SpoorDataNodePlugin.class, "node").get(plugin);
        if (spoor != null) {
          Metrics own = (Metrics) field(SpoorNode.class, "metrics").get(spoor);
          for (Metric metric : Metric.values()) {
            sums.merge(metric, own.get(metric), Long::sum);
          }
        }
      }
    }
    return sums;
  }

  /** Makes a DataNode advertise its tap's port. */
  private void retap(DataNode node) throws ReflectiveOperationException {
    Object spoor = field(SpoorDataNodePlugin.class, "node").get(plugin(node));
    Field port = field(SpoorNode.class, "port");
    taps.get(node).target = port.getInt(spoor);
    port.setInt(spoor, taps.get(node).port());
  }

  /** Restarts the plugin, so that it forgets which helpers timed out. */
  public void restartPlugin(DataNode node) throws ReflectiveOperationException {
    plugin(node).stop();
    plugin(node).start(node);
    if (taps.containsKey(node)) {
      retap(node);
    }
  }

  /** Also ends every live change of a setting. */
  public void restartPlugins() throws ReflectiveOperationException {
    for (DataNode node : cluster.mini().getDataNodes()) {
      restartPlugin(node);
    }
  }

  /** Returns what the plugin on one DataNode says of itself. */
  public static NodeReport report(DataNode node) throws IOException {
    return new NodeClient(
            node.getConf(), UserGroupInformation.getLoginUser(), false, Duration.ofSeconds(20))
        .describe(node.getDatanodeId());
  }

  /**
   * Makes a block wrong under valid checksums: all zeros, all noise, or in one byte, which is the
   * same for all blocks unless it is "apart".
   */
  public void damage(Group group, int index, String kind) throws IOException {
    change(
        holder(group, index),
        group.block(index),
        true,
        bytes -> {
          switch (kind) {
            case "zeros" -> Arrays.fill(bytes, (byte) 0);
            case "noise" -> new Random(1000 + index).nextBytes(bytes);
            case "apart" -> bytes[index * 1009 % bytes.length] ^= 1;
            default -> bytes[77] ^= (byte) (index + 1);
          }
        });
  }

  public Tap tap(DataNode node) {
    return taps.get(node);
  }

  public Tap tap(Group group, int index) {
    return taps.get(holder(group, index));
  }

  public DataNode holder(Group group, int index) {
    return cluster.node(group.holder(index));
  }

  /** Has Hadoop's client write a file of one block group. */
  public Group write(String policy, long length) throws IOException {
    return write("/" + files++, policy, length);
  }

  public Group write(String name, String policy, long length) throws IOException {
    return new NoiseFile(name, policy, length).write(cluster, cluster.fs()).get(0);
  }

  public InjectedOrder order(Group group, Integer... lost) {
    return InjectedOrder.of(cluster, group, List.of(lost), List.of());
  }

  public Outcome run(InjectedOrder order) throws Exception {
    return run(order, "traffic", () -> null);
  }

  /** Runs an order, lifts all faults, and asserts that nothing leaked. */
  public Outcome run(InjectedOrder order, String objective, Callable<?> meanwhile)
      throws Exception {
    cluster.set(order.rebuilder(), "objective", objective);
    Map<Metric, Long> before = metrics(cluster.mini());
    order.start();
    try {
      meanwhile.call();
      order.finish();
    } finally {
      taps.values().forEach(tap -> tap.fault = message -> {});
    }
    Map<Metric, Long> moved = settle();
    moved.replaceAll((metric, value) -> value - before.get(metric));
    moved.values().removeIf(value -> value == 0);
    Outcome outcome = new Outcome(order.isExact(cluster), moved);
    if (!outcome.exact) {
      assertThat(order.lost())
          .as("a wrong block was finalized")
          .anyMatch(index -> !order.isWritten(index));
    }
    order.undo();
    return outcome;
  }

  /** Waits until no buffer, stream, socket, working thread or xmit is left. */
  public Map<Metric, Long> settle() throws IOException {
    // Loaded, so that a rename fails the tests and does not blind them.
    String session =
        Objects.requireNonNull(
                Class.forName(
                    getClass().getModule(), ProjectionService.class.getPackageName() + ".Session"))
            .getName();
    Map<Metric, Long> metrics = new EnumMap<>(Metric.class);
    await()
        .atMost(Duration.ofSeconds(30))
        .pollInSameThread()
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .untilAsserted(
            () -> {
              assertThat(cluster.isBusy()).isFalse();
              assertThat(taps.values()).allMatch(tap -> tap.open.get() == 0, "no open socket");
              assertThat(Stacks.classes())
                  .noneMatch(
                      name ->
                          name.equals(session)
                              || name.startsWith(RebuildContext.class.getPackageName()));
              metrics.putAll(metrics(cluster.mini()));
              assertThat(
                      Stream.of(Metric.OPEN_STREAMS, Metric.OPEN_TASKS, Metric.BUFFER_BYTES)
                          .map(metrics::get))
                  .containsOnly(0L);
            });
    return metrics;
  }

  public Path file(Group group, int index) throws IOException {
    return EmbeddedCluster.file(holder(group, index), group.block(index));
  }

  public Path meta(Group group, int index) throws IOException {
    return Path.of(
        holder(group, index)
            .getFSDataset()
            .getBlockLocalPathInfo(group.block(index))
            .getMetaPath());
  }

  /** Inverts some bytes of a stored block. Doing it again restores them. */
  public void invert(Group group, int index, int offset, boolean mendChecksums) throws IOException {
    invert(holder(group, index), group.block(index), offset, mendChecksums);
  }

  public static void invert(DataNode holder, ExtendedBlock block, int offset, boolean mendChecksums)
      throws IOException {
    int index = StripedBlockUtil.getBlockIndex(block.getLocalBlock());
    change(
        holder,
        block,
        mendChecksums,
        bytes -> {
          for (int i = offset; i < Math.min(bytes.length, offset + 4096); i++) {
            bytes[i] ^= (byte) (0x80 | (i * (index + 1)));
          }
        });
  }

  public static void change(
      DataNode holder, ExtendedBlock block, boolean mendChecksums, Consumer<byte[]> change)
      throws IOException {
    Path file = EmbeddedCluster.file(holder, block);
    // A fault leaves the file's time alone, and a younger block would be a weaker witness.
    FileTime written = Files.getLastModifiedTime(file);
    byte[] bytes = Files.readAllBytes(file);
    change.accept(bytes);
    Files.write(file, bytes);
    Files.setLastModifiedTime(file, written);
    if (mendChecksums) {
      Path meta = Path.of(holder.getFSDataset().getBlockLocalPathInfo(block).getMetaPath());
      byte[] sums = Files.readAllBytes(meta);
      DataChecksum.newDataChecksum(DataChecksum.Type.CRC32C, 512)
          .calculateChunkedSums(bytes, 0, bytes.length, sums, 7);
      Files.write(meta, sums);
      // The DataNode keeps the checksum of a last, short chunk in memory.
      ((FinalizedReplica)
              holder.getFSDataset().getReplica(block.getBlockPoolId(), block.getBlockId()))
          .loadLastPartialChunkChecksum();
    }
  }

  /** Deletes one block, as a failed disk would. */
  public static void lose(DataNode holder, ExtendedBlock block) throws IOException {
    holder.getFSDataset().invalidate(block.getBlockPoolId(), new Block[] {block.getLocalBlock()});
  }

  public Cli cli() throws IOException {
    return new Cli(
        cluster.fs().getUri().toString(),
        "-Ddfs.namenode.http-address=127.0.0.1:"
            + cluster.mini().getNameNode().getHttpAddress().getPort());
  }

  @Override
  public void close() throws IOException {
    cluster.close();
    for (Tap tap : taps.values()) {
      tap.close();
    }
    scratch.close();
  }
}
