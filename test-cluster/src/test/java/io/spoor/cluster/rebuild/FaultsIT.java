package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Tap;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.ReplicaInfo;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a helper does, the same task ends with exact bytes, and leaks nothing. */
@Tag("slow")
class FaultsIT {
  /** Blocks of 40 chunks and a bit, where the last data blocks end one chunk earlier. */
  private static final int LENGTH = 6 * 40 * 65_536 + 3 * 65_536 + 777;

  private static ClusterFixture fixture;
  private Group group;
  private InjectedOrder order;

  @BeforeAll
  static void start() throws Exception {
    fixture = ClusterFixture.tapped(InjectedOrder.configuration(), 14);
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  @BeforeEach
  void write() throws Exception {
    group = fixture.write("RS-6-3-64k", LENGTH);
    order = fixture.order(group, 1);
    fixture.restartPlugin(order.rebuilder());
  }

  /** Holds a helper up in mid-block, and returns a latch that opens when it has come that far. */
  private CountDownLatch holdHelperUntil(CountDownLatch stopped) throws Exception {
    CountDownLatch reached = new CountDownLatch(1);
    fixture.tap(group, 6).fault =
        Tap.from(
            10,
            message -> {
              reached.countDown();
              stopped.await();
            });
    return reached;
  }

  private static Tap.Fault fault(String name) {
    return switch (name) {
      case "die" -> Tap::die;
      case "stall" -> Tap::stall;
      default -> Tap::damage;
    };
  }

  @ParameterizedTest
  @CsvSource({"die,-1", "die,0", "die,17", "stall,-1", "stall,17", "damage,0", "damage,17"})
  void oneHelperFailsAndTheRestCarryOn(String name, int chunk) throws Exception {
    fixture.tap(group, 7).fault = Tap.from(chunk, fault(name));
    ClusterFixture.Outcome outcome = fixture.run(order).endedAs(Metric.TASKS_DIRECT);
    assertThat(outcome.of(Metric.HELPER_FAILURES)).isOne();
    assertThat(outcome.of(Metric.NETWORK_BYTES))
        .isLessThan(outcome.of(Metric.STOCK_BYTES) * 77 / 100);
  }

  @ParameterizedTest
  @ValueSource(strings = {"die", "stall"})
  void aHelperFailsInTheLastPartialChunk(String name) throws Exception {
    Group uneven = fixture.write("RS-6-3-1k", 6 * (10 * 65_536 + 5 * 1024));
    InjectedOrder last = fixture.order(uneven, 8);
    fixture.restartPlugin(last.rebuilder());
    fixture.tap(uneven, 2).fault = Tap.from(10, fault(name));
    assertThat(fixture.run(last).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES)).isOne();
  }

  @Test
  void twoFailInTurnAndStockResumesInMidBlock() throws Exception {
    fixture.tap(group, 0).fault = Tap.from(5, Tap::die);
    fixture.tap(group, 8).fault = Tap.from(20, Tap::die);
    assertThat(fixture.run(order).endedAs(Metric.STOCK_MID_TASK).of(Metric.HELPER_FAILURES))
        .isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2, 7})
  void stockResumesBesideAWrongBlockAndLeavesItOut(int wrong) throws Exception {
    fixture.invert(group, wrong, 30 * 65_536, true);
    fixture.tap(group, 0).fault = Tap.from(5, Tap::die);
    fixture.tap(group, 8).fault = Tap.from(20, Tap::die);
    ClusterFixture.Outcome outcome = fixture.run(order).endedAs(Metric.STOCK_MID_TASK);
    assertThat(List.of(outcome.of(Metric.WRONG_HELPERS), outcome.of(Metric.TASKS_VERIFIED)))
        .containsOnly(1L);
  }

  @Test
  void stockResumesWhereSomeSourcesHaveEnded() throws Exception {
    AtomicInteger opened = new AtomicInteger();
    for (int index : List.of(6, 7, 8)) {
      fixture.tap(group, index).fault =
          Tap.from(
              -1,
              message -> {
                if (opened.incrementAndGet() > 3) {
                  Tap.die(message);
                }
              });
    }
    fixture.run(order).endedAs(Metric.STOCK_MID_TASK);
  }

  @ParameterizedTest
  @CsvSource({
    "die,-1,TASKS_RELAYED",
    "die,17,TASKS_RELAYED",
    "stall,17,TASKS_RELAYED",
    "damage,17,TASKS_RELAYED",
    "die,0,TASKS_DIRECT"
  })
  void aRelayFails(String name, int chunk, Metric way) throws Exception {
    long before = fixture.cluster.metrics().get(Metric.STOCK_BYTES);
    // A later fault waits until a relayed chunk is through, or it could overtake that.
    CountDownLatch through = new CountDownLatch(chunk > 0 ? 1 : 0);
    fixture.tap(group, 7).fault =
        Tap.from(
            chunk,
            message -> {
              through.await();
              fault(name).on(message);
            });
    // The tap must not ask: its interrupt would close an IPC connection that the test shares.
    Callable<?> watch =
        () -> {
          EmbeddedCluster.await(
              "a chunk", () -> fixture.cluster.metrics().get(Metric.STOCK_BYTES) > before);
          through.countDown();
          return null;
        };
    ClusterFixture.Outcome outcome = fixture.run(order, "time", watch).endedAs(way);
    // Once as a relay, where nobody can be blamed, and once on the direct route.
    assertThat(outcome.of(Metric.HELPER_FAILURES)).isEqualTo(chunk < 0 ? 1 : 2);
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
  }

  @Test
  void aRelayOrAHelperComputesWrongly() throws Exception {
    fixture.tap(group, 3).fault =
        Tap.from(
            9,
            message -> {
              if (message.get(9) > 0) {
                Tap.miscompute(message);
              }
            });
    ClusterFixture.Outcome relayed =
        fixture.run(order, "time", () -> null).endedAs(Metric.TASKS_RELAYED);
    assertThat(List.of(relayed.of(Metric.VERIFICATION_FAILURES), relayed.of(Metric.WRONG_HELPERS)))
        .containsExactly(1L, 0L);

    // Its projections are wrong, but not the small frames that hold only fingerprints.
    fixture.tap(group, 3).fault =
        Tap.from(
            9,
            message -> {
              if (message.capacity() > 1000) {
                Tap.miscompute(message);
              }
            });
    assertThat(fixture.run(order).endedAs(Metric.STOCK_MID_TASK).of(Metric.VERIFICATION_FAILURES))
        .isOne();
  }

  @Test
  @SuppressWarnings("deprecation")
  void aReplicaIsStale() throws Exception {
    ((ReplicaInfo)
            fixture
                .holder(group, 4)
                .getFSDataset()
                .getReplica(group.block(4).getBlockPoolId(), group.block(4).getBlockId()))
        .setGenerationStamp(7);
    assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.HELPER_FAILURES)).isOne();
  }

  @Test
  void sourcesListOneIndexTwiceOrTooFew() throws Exception {
    List<Map.Entry<Integer, DatanodeInfo>> twice = new ArrayList<>(order.sources());
    twice.add(1, twice.get(0));
    InjectedOrder doubled = new InjectedOrder(group, order.lost(), twice, order.targets());
    fixture.run(doubled).endedAs(Metric.TASKS_DIRECT);
    fixture.tap(group, 0).fault = Tap.from(5, Tap::die);
    fixture.tap(group, 8).fault = Tap.from(5, Tap::die);
    fixture.run(doubled).endedAs(Metric.STOCK_MID_TASK);

    ClusterFixture.Outcome tooFew =
        fixture.run(new InjectedOrder(group, order.lost(), twice.subList(0, 6), order.targets()));
    // Stock would fail, but the blocks that the order leaves out are found.
    tooFew.endedAs(Metric.TASKS_DIRECT);
  }

  @Test
  void targetsOutnumberTheMissingIndices() throws Exception {
    // Hadoop gives the spare target index 0, which is not lost.
    group = fixture.write("RS-3-4-64k", LENGTH);
    InjectedOrder busy = InjectedOrder.of(fixture.cluster, group, List.of(5), List.of(3));
    List<DataNode> targets = fixture.order(group, 5, 6).targets();
    fixture.restartPlugin(busy.rebuilder());
    ClusterFixture.Outcome outcome =
        fixture.run(
            new InjectedOrder(group, busy.lost(), busy.sources(), targets),
            "traffic",
            () -> {
              await().until(() -> targets.get(1).getFSDataset().isValidBlock(group.block(0)));
              assertThat(EmbeddedCluster.file(targets.get(1), group.block(0)))
                  .hasSameBinaryContentAs(fixture.file(group, 0));
              return null;
            });
    outcome.endedAs(Metric.TASKS_DIRECT);
  }

  @Test
  void aScrubOfSmallFilesSharesConnections() throws Exception {
    for (int i = 0; i < 30; i++) {
      group = fixture.write("/small/" + i, "RS-6-3-1k", 9000);
    }
    int before = fixture.tap(group, 0).connections.get();
    assertThat(fixture.cli().run("scrub", "/small").out()).contains("Checked 30 block groups");
    assertThat(fixture.tap(group, 0).connections.get() - before).isBetween(1, 2);
  }

  /** Holds a task in mid-block while a DataNode stops. */
  private ClusterFixture.Outcome stopInMidBlock(InjectedOrder task, DataNode victim)
      throws Exception {
    CountDownLatch stopped = new CountDownLatch(1);
    CountDownLatch reached = holdHelperUntil(stopped);
    return fixture.run(
        task,
        "traffic",
        () -> {
          reached.await();
          fixture.cluster.kill(List.of(victim));
          stopped.countDown();
          assertThat(task.rebuilder().isDatanodeUp() || victim == task.rebuilder()).isTrue();
          return null;
        });
  }

  @Test
  void aHelperShutsDown() throws Exception {
    // The sums then lack the stopped DataNode, so they start from zero there.
    fixture.restartPlugin(fixture.holder(group, 6));
    stopInMidBlock(order, fixture.holder(group, 6)).endedAs(Metric.TASKS_DIRECT);
  }

  @Test
  void oneOfTwoTargetsShutsDown() throws Exception {
    InjectedOrder both = fixture.order(group, 1, 2);
    InjectedOrder first = new InjectedOrder(group, List.of(1), both.sources(), both.targets());
    fixture.restartPlugin(both.rebuilder());
    CountDownLatch stopped = new CountDownLatch(1);
    fixture.tap(group, 6).fault = Tap.from(10, message -> stopped.await());
    both.start();
    await().until(() -> both.targets().get(1).getFSDataset().contains(group.block(2)));
    fixture.cluster.kill(both.targets().subList(1, 2));
    long before = fixture.cluster.spoorTasks();
    stopped.countDown();
    first.finish();
    fixture.settle();
    assertThat(fixture.cluster.spoorTasks()).isEqualTo(before + 1);
    assertThat(first.isExact(fixture.cluster)).isTrue();
  }

  /**
   * If the helper stays silent, the task comes to stock's reader after the DataNode has stopped.
   */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theRebuilderShutsDown(boolean helperGoesOn) throws Exception {
    CountDownLatch stopped = new CountDownLatch(helperGoesOn ? 1 : 2);
    fixture.cluster.set(order.rebuilder(), "objective", "traffic");
    CountDownLatch reached = holdHelperUntil(stopped);
    order.start();
    reached.await();
    await().until(() -> order.rebuilder().getFSDataset().contains(group.block(1)));
    fixture.cluster.kill(List.of(order.rebuilder()));
    stopped.countDown();
    await().until(() -> order.rebuilder().getXmitsInProgress() == 0);
    stopped.countDown();
    fixture.settle();
    fixture.run(fixture.order(group, 1)).endedAs(Metric.TASKS_DIRECT);
  }
}
