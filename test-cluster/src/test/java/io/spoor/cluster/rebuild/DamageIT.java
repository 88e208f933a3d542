package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.BothPorts;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.FaultyDisk;
import io.spoor.cluster.support.LogLines;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.SpoorDataNodePlugin;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.node.SpoorNode;
import io.spoor.hdfs.internal.rebuild.RebuildContext;
import io.spoor.hdfs.internal.wire.PeerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenSecretManager;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockManager;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Damage to a source's files is reported, and faults of Spoor's own never pass in silence. */
@SharedCluster.Use
@Tag("slow")
class DamageIT {
  private static ClusterFixture fixture;
  private Group group;
  private InjectedOrder order;
  private DataNode source;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
  }

  @BeforeEach
  void write() throws IOException {
    group = fixture.write("RS-6-3-64k", 6 * 20 * 65_536);
    order = fixture.order(group, 1);
    source = fixture.holder(group, 4);
  }

  private static void change(Path file, UnaryOperator<byte[]> change) throws IOException {
    Files.write(file, change.apply(Files.readAllBytes(file)));
  }

  private static UnaryOperator<byte[]> flip(int offset) {
    return bytes -> {
      bytes[offset] ^= 0x40;
      return bytes;
    };
  }

  private void damage(String which, String how) throws IOException {
    Path file = which.equals("meta") ? fixture.meta(group, 4) : fixture.file(group, 4);
    int number = Integer.parseInt("0" + how.replaceAll("\\D", ""));
    switch (how.split(" ")[0]) {
      case "cut" -> change(file, bytes -> Arrays.copyOf(bytes, number));
      case "flip" -> change(file, flip(number));
      case "zeroed" -> change(file, bytes -> new byte[bytes.length]);
      case "deleted" -> Files.delete(file);
      default -> {
        Files.delete(file);
        Files.createDirectory(file);
      }
    }
  }

  private List<String> corruptHolders() {
    BlockManager blocks = fixture.cluster.mini().getNamesystem().getBlockManager();
    Collection<DatanodeDescriptor> nodes =
        blocks.getCorruptReplicas(group.located().getBlock().getLocalBlock());
    return nodes == null ? List.of() : nodes.stream().map(DatanodeID::getDatanodeUuid).toList();
  }

  private void assertRebuiltAndReported() throws Exception {
    assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES)).isOne();
    await().until(this::corruptHolders, List.of(source.getDatanodeUuid())::equals);
  }

  @ParameterizedTest
  @CsvSource({
    "meta, cut 0",
    "meta, cut 3",
    "meta, cut 7",
    "meta, cut 5000",
    "meta, flip 2",
    "meta, flip 3",
    "meta, flip 6",
    "meta, flip 4000",
    "meta, zeroed",
    "meta, deleted",
    "meta, directory",
    "data, cut 0",
    "data, cut 1000000",
    "data, flip 1000000",
    "data, deleted",
    "data, directory"
  })
  void damageIsReported(String which, String how) throws Exception {
    damage(which, how);
    assertRebuiltAndReported();
  }

  @Test
  void anIoErrorAlsoStartsTheVolumeCheck() throws Exception {
    long lastCheck = source.getLastDiskErrorCheck();
    FaultyDisk disk = new FaultyDisk(source, new IOException("Erreur d'entree/sortie"));
    try (disk) {
      assertRebuiltAndReported();
    }
    await().until(() -> source.getLastDiskErrorCheck() != lastCheck);
  }

  @Test
  void aStaleRequestReportsNothing() throws Exception {
    BothPorts ports = new BothPorts(fixture.cluster.fs().getClient(), source);
    ExtendedBlock block = group.block(4);
    long stamp = block.getGenerationStamp();
    for (Block stale :
        List.of(
            new Block(block.getBlockId(), block.getNumBytes() + 1, stamp),
            new Block(block.getBlockId(), block.getNumBytes() - 1, stamp),
            new Block(block.getBlockId(), block.getNumBytes(), stamp + 1),
            group.block(5).getLocalBlock())) {
      ExtendedBlock asked = new ExtendedBlock(block.getBlockPoolId(), stale);
      assertThatThrownBy(() -> ports.readSpoor(asked, BlockTokenSecretManager.DUMMY_TOKEN, 1000))
          .isInstanceOfSatisfying(
              PeerException.class, e -> assertThat(PeerException.isDamage(e)).isFalse());
    }
    fixture.cluster.mini().triggerHeartbeats();
    assertThat(corruptHolders()).isEmpty();
  }

  @Test
  void theAnswerDoesNotWaitForTheNameNode() throws Exception {
    damage("data", "flip 5");
    BothPorts ports = new BothPorts(fixture.cluster.fs().getClient(), source);
    ports.client().getServerDefaults();
    FSNamesystem names = fixture.cluster.mini().getNamesystem();
    names.writeLock();
    try {
      assertThatThrownBy(
              () -> ports.readSpoor(group.block(4), BlockTokenSecretManager.DUMMY_TOKEN, 1000))
          .isInstanceOfSatisfying(
              PeerException.class, e -> assertThat(PeerException.isDamage(e)).isTrue());
      assertThat(corruptHolders()).isEmpty();
    } finally {
      names.writeUnlock("test");
    }
    await().until(this::corruptHolders, List.of(source.getDatanodeUuid())::equals);
  }

  @Test
  void scrubCallsADamagedReplicaWrong() throws Exception {
    group = fixture.write("/scrubbed", "RS-6-3", 6 << 20);
    damage("meta", "cut 3");
    JsonNode findings = fixture.cli().run("scrub", "/scrubbed", "--json").json().get("findings");
    assertThat(findings.findValuesAsText("state")).containsExactly("wrong");
    assertThat(findings.findValuesAsText("index")).containsExactly("4");
  }

  private static ThreadPoolExecutor threads(DataNode node) throws ReflectiveOperationException {
    Object spoor =
        ClusterFixture.field(SpoorDataNodePlugin.class, "node").get(ClusterFixture.plugin(node));
    return (ThreadPoolExecutor) ClusterFixture.field(SpoorNode.class, "threads").get(spoor);
  }

  /** Runs the order while a DataNode can start no thread for Spoor. */
  private ClusterFixture.Outcome withoutThreads(DataNode node) throws Exception {
    fixture.restartPlugin(node);
    ThreadPoolExecutor pool = threads(node);
    ThreadFactory real = pool.getThreadFactory();
    pool.setKeepAliveTime(1, TimeUnit.MILLISECONDS);
    await().until(() -> pool.getPoolSize() == 1);
    pool.setThreadFactory(
        task -> {
          throw new OutOfMemoryError("unable to create native thread");
        });
    try {
      return fixture.run(order);
    } finally {
      pool.setThreadFactory(real);
    }
  }

  @Test
  void runningOutOfMemoryIsLoggedAndSurvived() throws Exception {
    try (LogLines log = new LogLines(Health.class)) {
      assertThat(withoutThreads(source).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES))
          .isOne();
      assertThat(
              withoutThreads(order.rebuilder())
                  .endedAs(Metric.STOCK_ERROR)
                  .of(Metric.HELPER_FAILURES))
          .isZero();
      FaultyDisk disk = new FaultyDisk(source, new OutOfMemoryError());
      try (disk) {
        assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES))
            .isOne();
      }
      assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES))
          .isZero();
      assertThat(String.join("\n", log.lines))
          .contains("goes on listening", "to stock", "stops sending");
    }
    assertThat(corruptHolders()).isEmpty();
  }

  @Test
  void aClassThatCannotLoadSwitchesThePluginOffVisibly() throws Exception {
    FaultyDisk disk = new FaultyDisk(source, new NoClassDefFoundError("some/Part"));
    try (disk;
        LogLines log = new LogLines(Health.class)) {
      fixture.run(order).endedAs(Metric.TASKS_DIRECT);
      assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.STREAMS_REFUSED))
          .isOne();
      assertThat(log.lines).singleElement().asString().contains("switches itself off", "some/Part");
    }
    assertThat(fixture.cli().run("doctor").out())
        .contains(
            source.getDatanodeId().getXferAddr() + ": Spoor switched itself off", "some/Part");
    fixture.cluster.set(source, "enabled", true);
    assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES)).isZero();
  }

  @Test
  void aPluginThatIsOffDoesNotWarmUp() throws Exception {
    fixture.settle();
    source.getConf().set(Settings.PREFIX + "enabled", "false");
    fixture.restartPlugin(source);
    source.getConf().unset(Settings.PREFIX + "enabled");
    assertThat(threads(source).getLargestPoolSize()).as("the listener alone").isOne();
    try (LogLines log = new LogLines(RebuildContext.class)) {
      fixture.cluster.set(source, "enabled", true);
      await().until(() -> log.lines.stream().anyMatch(line -> line.contains("warmed up")));
    }
  }
}
