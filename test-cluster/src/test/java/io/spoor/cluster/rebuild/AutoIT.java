package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.FaultyDisk;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.NameNode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Objective auto and the reports on limits, with disks that a fault injector holds up. */
@SharedCluster.Use
@Tag("slow")
class AutoIT {
  private static final int BLOCK = 4 << 20;
  private static ClusterFixture fixture;
  private static Group group;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
    group = fixture.write("RS-6-3", 6L * BLOCK);
  }

  @BeforeEach
  void forget() throws Exception {
    fixture.restartPlugins();
  }

  private static long read(int index) throws IOException {
    return ClusterFixture.report(fixture.holder(group, index))
        .metrics()
        .get(Metric.HELPER_DISK_BYTES.label());
  }

  private static FaultyDisk slow(int index) throws ReflectiveOperationException {
    return new FaultyDisk(
        fixture.holder(group, index),
        done -> LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(600)));
  }

  @Test
  void onAnIdleClusterItReadsAndSendsWhatTrafficDoes() throws Exception {
    InjectedOrder order = fixture.order(group, 0);
    long traffic = fixture.run(order, "traffic", () -> null).of(Metric.NETWORK_BYTES);
    for (int run = 0; run < 4; run++) {
      ClusterFixture.Outcome auto =
          fixture.run(order, "auto", () -> null).endedAs(Metric.TASKS_DIRECT);
      assertThat(auto.of(Metric.HELPER_DISK_BYTES)).isEqualTo(8L * BLOCK);
      assertThat(auto.of(Metric.NETWORK_BYTES)).isEqualTo(traffic);
    }
  }

  @Test
  void itIsTheDefaultAndGoesAroundASlowDiskWithinTheFirstBlock() throws Exception {
    InjectedOrder order = fixture.order(group, 0);
    assertThat(ClusterFixture.report(order.rebuilder()).settings())
        .containsEntry(Settings.PREFIX + "objective", "auto");
    FaultyDisk disk = slow(3);
    try (disk) {
      ClusterFixture.Outcome outcome = fixture.run(order, "auto", () -> null);
      assertThat(outcome.exact()).isTrue();
      assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
      assertThat(outcome.of(Metric.HELPER_FAILURES)).isZero();
      assertThat(read(3)).isEqualTo(2 * Leg.CHUNK);
    }
  }

  @ParameterizedTest
  @CsvSource({"disk, 15, 6", "traffic, 7, 7"})
  void aCapLeavesTheSlowDiskOutAndStatusNamesIt(String objective, int cap, int helpers)
      throws Exception {
    Group small = fixture.write("RS-6-3-64k", 6L * 12 * Leg.CHUNK);
    InjectedOrder order = fixture.order(small, 0);
    DataNode slow = fixture.holder(small, 1);
    FaultyDisk disk =
        new FaultyDisk(slow, done -> LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(150)));
    try (disk) {
      fixture.run(order).endedAs(Metric.TASKS_DIRECT);
      assertThat(fixture.cli().run("status").out())
          .contains("a slow DataNode [" + slow.getDatanodeId().getXferAddr() + "]");
      long before = ClusterFixture.report(slow).metrics().get(Metric.HELPER_DISK_BYTES.label());
      fixture.cluster.set(order.rebuilder(), "max.helpers", cap);
      assertThat(
              fixture
                  .run(order, objective, () -> null)
                  .endedAs(Metric.TASKS_DIRECT)
                  .of(Metric.HELPER_DISK_BYTES))
          .isEqualTo(helpers * 12L * Leg.CHUNK);
      assertThat(ClusterFixture.report(slow).metrics())
          .containsEntry(Metric.HELPER_DISK_BYTES.label(), before);
    }
  }

  @Test
  void doctorSeesLimitsThatWereChangedWithoutARestart() throws Exception {
    NameNode names = fixture.cluster.mini().getNameNode();
    assertThat(fixture.cli().run("doctor").out()).contains("All is well");
    names.reconfigureProperty(
        DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION, "2");
    Cli.Result note = fixture.cli().run("doctor");
    assertThat(note.out()).contains("Note NameNode", "multiplier.per.iteration to 10", "-reconfig");
    assertThat(note.exit()).isZero();
    names.reconfigureProperty(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, "3");
    names.reconfigureProperty(DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY, "5");
    Cli.Result low =
        fixture.cli().run("doctor", "--json", "-Ddfs.namenode.replication.max-streams=32");
    assertThat(low.exit()).isZero();
    assertThat(low.json().get("nameNodeLimits").toString())
        .isEqualTo("{\"maxStreams\":3,\"hardLimit\":5,\"multiplier\":2,\"live\":true}");
  }

  @AfterAll
  static void restoreLimits() throws Exception {
    for (String key :
        List.of(
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY,
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_STREAMS_HARD_LIMIT_KEY,
            DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION)) {
      fixture
          .cluster
          .mini()
          .getNameNode()
          .reconfigureProperty(key, InjectedOrder.configuration().get(key));
    }
  }
}
