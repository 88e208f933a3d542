package io.spoor.cluster.pacing;

import static io.spoor.cluster.embedded.SimulatedCluster.GROUP_BYTES;
import static io.spoor.cluster.embedded.SimulatedCluster.HOT;
import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.SimulatedCluster;
import io.spoor.hdfs.internal.pacing.Pacer;
import io.spoor.hdfs.internal.pacing.TargetRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.net.Node;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The pacing around Hadoop's real policies, with no daemon, and a clock that the test moves. */
class PacingRulesIT {
  private static final String HADOOP = "org.apache.hadoop.hdfs.server.blockmanagement.";
  private static final String USUAL = "BlockPlacementPolicyRackFaultTolerant";

  private final Random random = new Random(1);
  private final List<DatanodeStorageInfo[]> unbooked = new ArrayList<>();
  private long now;
  private SimulatedCluster cluster;
  private BlockPlacementPolicy wrapped;
  private Pacer pacer;

  private void start(int nodes, int racks, String policy) {
    Configuration conf = new HdfsConfiguration();

    conf.setLong(DFSConfigKeys.DFS_NAMENODE_STALE_DATANODE_INTERVAL_KEY, Integer.MAX_VALUE);
    conf.set(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY, HADOOP + policy);
    cluster = new SimulatedCluster(nodes, racks);
    wrapped = cluster.policy(conf);
    pacer =
        new Pacer(
            conf,
            cluster.stats(),
            cluster.topology(),
            wrapped,
            wrapped,
            new AtomicLong(),
            () -> now);
  }

  private List<DatanodeStorageInfo> ask(
      List<DatanodeStorageInfo> live, int wanted, Node... others) {
    Set<Node> excluded = SimulatedCluster.nodes(live);
    excluded.addAll(List.of(others));
    DatanodeStorageInfo[] targets =
        pacer.choose(
            new TargetRequest(
                "/file", wanted, node(live.get(0)), live, excluded, GROUP_BYTES, HOT));
    if (targets.length > 0) {
      unbooked.add(targets);
    }
    return List.of(targets);
  }

  private void endRound() {
    unbooked.forEach(SimulatedCluster::book);
    unbooked.clear();
    now += TimeUnit.SECONDS.toNanos(3);
  }

  private static DatanodeDescriptor node(DatanodeStorageInfo disk) {
    return disk.getDatanodeDescriptor();
  }

  private List<DatanodeStorageInfo> disks(int... numbers) {
    return Arrays.stream(numbers).mapToObj(cluster.disks()::get).toList();
  }

  private void queue(int number, int orders) {
    IntStream.range(0, orders).forEach(i -> SimulatedCluster.book(cluster.disks().get(number)));
  }

  /**
   * Has a DataNode fetch orders as at a heartbeat and finish so many, and returns how many it did
   * finish. A rebuild counts as three transfers.
   */
  private static int work(DatanodeStorageInfo disk, int most) {
    node(disk).getErasureCodeCommand(32 - 3 * fetched(disk));
    int finished = Math.min(most, fetched(disk));
    IntStream.range(0, finished).forEach(i -> DatanodeStorageInfo.decrementBlocksScheduled(disk));
    return finished;
  }

  private static int fetched(DatanodeStorageInfo disk) {
    return node(disk).getBlocksScheduled() - node(disk).getNumberOfBlocksToBeErasureCoded();
  }

  /** Returns how many pairs of blocks share a rack or domain. Fewer is better. */
  private static long pairs(
      List<DatanodeStorageInfo> live,
      List<DatanodeStorageInfo> targets,
      Function<DatanodeDescriptor, String> zone) {
    Map<String, Long> blocks =
        Stream.concat(live.stream(), targets.stream())
            .collect(Collectors.groupingBy(disk -> zone.apply(node(disk)), Collectors.counting()));
    return blocks.values().stream().mapToLong(count -> count * (count - 1) / 2).sum();
  }

  @Tag("slow")
  @Test
  void theSameHoldsInLargeClusters() {
    eachDataNodeGetsWhatItCanDoAndNoneIdles(40, 5);
    eachDataNodeGetsWhatItCanDoAndNoneIdles(120, 12);
    eachDataNodeGetsWhatItCanDoAndNoneIdles(120, 1);
    noBlockIsPlacedWorseThanHadoopPlacesIt(120, 12, 1);
  }

  @ParameterizedTest
  @CsvSource({"12, 1", "15, 3"})
  void eachDataNodeGetsWhatItCanDoAndNoneIdles(int nodes, int racks) {
    start(nodes, racks, USUAL);
    int[] finished = new int[nodes];
    for (int round = 0; round < 20; round++) {
      for (int i = 0; i < 10 * nodes; i++) {
        ask(cluster.holders(random, 8), 1);
      }
      endRound();
      for (int i = 0; i < nodes; i++) {
        assertThat(node(cluster.disks().get(i)).getNumberOfBlocksToBeErasureCoded()).isLessThan(32);
        int done = work(cluster.disks().get(i), i % 2 == 0 ? 6 : 1);
        finished[i] += round >= 10 ? done : 0;
      }
    }
    for (int i = 0; i < nodes; i++) {
      assertThat(finished[i]).isGreaterThanOrEqualTo(i % 2 == 0 ? 57 : 10);
    }
  }

  @ParameterizedTest
  @CsvSource({"12, 3, 1", "20, 5, 1", "20, 5, 2", "21, 7, 2"})
  void noBlockIsPlacedWorseThanHadoopPlacesIt(int nodes, int racks, int lost) {
    start(nodes, racks, USUAL);
    int given = 0;
    for (int round = 0; round < 8; round++) {
      for (int i = 0; i < 5 * nodes; i++) {
        List<DatanodeStorageInfo> live = cluster.holders(random, 9);
        Collections.shuffle(live, random);
        live = live.subList(lost, 9);
        List<DatanodeStorageInfo> targets = ask(live, lost);
        if (!targets.isEmpty()) {
          given++;
          List<DatanodeStorageInfo> stock = List.of(SimulatedCluster.ask(wrapped, live, lost));
          assertThat(targets)
              .hasSize(lost)
              .doesNotHaveDuplicates()
              .doesNotContainAnyElementsOf(live);
          assertThat(pairs(live, targets, Node::getNetworkLocation))
              .isLessThanOrEqualTo(pairs(live, stock, Node::getNetworkLocation));
        }
      }
      endRound();
      // One rack is slow, which tempts the policy to use the others.
      IntStream.range(0, nodes).forEach(i -> work(cluster.disks().get(i), i % racks == 0 ? 0 : 4));
    }
    assertThat(given).isGreaterThan(12 * nodes);
  }

  @Test
  void theWrappedPolicysOwnRulesHoldForASubstitute() {
    start(36, 1, "BlockPlacementPolicyWithUpgradeDomain");
    IntStream.range(0, 36)
        .forEach(i -> node(cluster.disks().get(i)).setUpgradeDomain("d" + i % 12));
    int given = 0;
    // It keeps only the first three copies apart, and a one-cell group of RS-3-2 has three.
    for (int i = 0; i < 600; i++) {
      List<DatanodeStorageInfo> live = disks(0, 1);
      DatanodeStorageInfo[] targets =
          pacer.choose(
              new TargetRequest(
                  "/f", 1, node(live.get(0)), live, SimulatedCluster.nodes(live), 1, HOT));
      given += targets.length;
      assertThat(pairs(live, List.of(targets), DatanodeDescriptor::getUpgradeDomain)).isZero();
    }
    assertThat(given).isEqualTo(600);
  }

  @Test
  void aPolicyThatPrefersSpaceKeepsItsPreference() {
    start(10, 1, "AvailableSpaceRackFaultTolerantBlockPlacementPolicy");
    SimulatedCluster.fill(cluster.disks().get(9), 0.9);
    queue(8, 12);
    queue(9, 1);
    List<DatanodeStorageInfo> live = disks(0, 1, 2, 3, 4, 5, 6, 7);
    int onTheFullOne = 0;
    for (int round = 0; round < 90; round++) {
      onTheFullOne += ask(live, 1).equals(disks(9)) ? 1 : 0;
      endRound();
      work(cluster.disks().get(9), 1);
    }
    // Hadoop draws the full one 45 times in 100. Taking every free DataNode would make that 100.
    assertThat(onTheFullOne).isBetween(10, 75);
  }

  @Test
  void aFewRebuildsAreSpreadEvenly() {
    start(12, 1, USUAL);
    for (int i = 0; i < 16; i++) {
      assertThat(ask(disks(0, 1, 2, 3, 4, 5, 6, 7), 1)).hasSize(1);
    }
    endRound();
    assertThat(disks(8, 9, 10, 11)).allMatch(disk -> node(disk).getBlocksScheduled() <= 5);
  }

  @Test
  void onlyTheMildestGroupsWaitAndTheOthersGetTheShortestQueue() {
    start(16, 1, USUAL);
    IntStream.range(0, 16).forEach(i -> queue(i, i == 15 ? 32 : 50));
    List<DatanodeStorageInfo> oneLost = cluster.disks().subList(0, 8);
    assertThat(ask(oneLost, 1)).isEmpty();
    DatanodeStorageInfo freest = cluster.disks().get(15);
    assertThat(ask(disks(0, 1, 2, 3, 4, 5, 6), 2)).hasSize(2).startsWith(freest);
    assertThat(ask(disks(0, 1, 2, 3, 4, 5), 3)).hasSize(3).startsWith(freest);
    assertThat(ask(disks(0, 1, 2, 3), 1)).as("RS-3-2").containsExactly(freest);
    assertThat(ask(disks(0, 1), 1)).as("XOR-2-1").containsExactly(freest);
    assertThat(ask(oneLost, 1)).isEmpty();
    assertThat(ask(cluster.disks().subList(0, 13), 1)).as("RS-10-4").isEmpty();
    assertThat(ask(oneLost, 1)).as("beside RS-10-4").containsExactly(freest);
  }

  @Test
  void aBusyHolderIsNotWaitedFor() {
    start(12, 1, USUAL);
    queue(0, 32);
    assertThat(ask(disks(0, 1, 2, 3, 4, 5, 6, 7), 1)).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"1", "2"})
  void theFreestOfThousandsIsFound(int racks) {
    start(2000, racks, USUAL);
    IntStream.range(0, 1999).forEach(i -> queue(i, 1));
    assertThat(ask(disks(0, 1, 2, 3, 4, 5, 6, 7), 1)).isEqualTo(disks(1999));
  }

  @Test
  void dataNodesMayJoinAndDieMeanwhile() throws Exception {
    start(60, 3, USUAL);
    IntStream.range(0, 60).forEach(i -> queue(i, 5));
    AtomicBoolean over = new AtomicBoolean();
    AtomicLong changes = new AtomicLong();
    CompletableFuture<Void> churn =
        CompletableFuture.runAsync(
            () -> {
              while (!over.get()) {
                int number = 12 + (int) (changes.incrementAndGet() % 48);
                cluster.topology().remove(node(cluster.disks().get(number)));
                cluster.topology().add(node(cluster.disks().get(number)));
              }
            });
    // Each question begins a round, and so has the topology read anew.
    try {
      for (int i = 0; i < 2000 || (changes.get() < 2000 && !churn.isDone()); i++) {
        assertThat(ask(disks(0, 1, 2, 3, 4, 5), 3)).hasSize(3);
        unbooked.clear();
        endRound();
      }
    } finally {
      over.set(true);
    }
    churn.get();
  }

  @Test
  void aGroupThatLooksLikeACopyDoesNotWaitForTheSenderIfItMayHaveLostABlock() {
    start(13, 1, USUAL);
    DatanodeDescriptor leaving = node(cluster.disks().get(12));
    leaving.startDecommission();
    List<DatanodeStorageInfo> live = disks(0, 1, 2, 3, 4, 5, 6, 7);
    IntStream.range(0, 64).forEach(i -> ask(live, 1, leaving));
    assertThat(ask(live, 1, leaving)).isEmpty();
    assertThat(ask(live, 1, leaving, node(cluster.disks().get(8)))).as("a corrupt copy").hasSize(1);
    assertThat(ask(live, 1, leaving)).isEmpty();
    ask(live, 1);
    assertThat(ask(live, 1, leaving)).as("after a group with a loss").hasSize(1);
  }

  @Test
  void aBusyRackIsWaitedForAndAStuckOneIsNot() {
    start(12, 3, USUAL);
    // Rack 0 has DataNodes 0, 3, 6 and 9, and lacks one block of this group.
    List<DatanodeStorageInfo> live = disks(0, 3, 1, 4, 7, 2, 5, 8);
    queue(6, 31);
    queue(9, 31);
    int rounds = 0;
    List<DatanodeStorageInfo> targets = List.of();
    for (; targets.isEmpty() && rounds < 200; rounds++) {
      targets = ask(live, 1);
      endRound();
    }
    assertThat(rounds).isBetween(100, 150);
    assertThat(targets).hasSize(1).isSubsetOf(disks(10, 11));
  }

  @Test
  void aStuckDataNodeGivesWayToItsNeighbourAndNotToAWorseRack() {
    start(12, 3, USUAL);
    List<DatanodeStorageInfo> live = disks(0, 3, 1, 4, 7, 2, 5, 8);
    queue(6, 12);
    for (int round = 0; round < 120; round++) {
      assertThat(ask(live, 1)).isEqualTo(disks(9));
      endRound();
      work(cluster.disks().get(9), 1);
    }
  }

  @Test
  void aRackWithoutSpaceIsNotWaitedFor() {
    start(12, 3, USUAL);
    disks(6, 9).forEach(disk -> SimulatedCluster.fill(disk, 1));
    assertThat(ask(disks(0, 3, 1, 4, 7, 2, 5, 8), 1)).hasSize(1).isSubsetOf(disks(10, 11));
  }

  @Test
  void countsThatTheNameNodeKeptOverAFailoverHoldNothingUp() {
    start(12, 1, USUAL);
    List<DatanodeStorageInfo> live = disks(0, 1, 2, 3, 4, 5, 6, 7);
    assertThat(IntStream.range(0, 200).map(i -> ask(live, 1).size()).sum()).isEqualTo(4 * 31);
    endRound();
    // Hadoop drops the queued orders, and goes on counting them as scheduled.
    cluster.disks().forEach(disk -> node(disk).clearBlockQueues());
    now += TimeUnit.SECONDS.toNanos(33);
    assertThat(IntStream.range(0, 200).map(i -> ask(live, 1).size()).sum()).isEqualTo(4 * 31);
  }

  @Test
  void aLeavingDataNodeIsGivenNoMoreThanOneHeartbeatHandsOver() {
    start(13, 1, USUAL);
    DatanodeDescriptor leaving = node(cluster.disks().get(12));
    leaving.startDecommission();
    assertThat(
            IntStream.range(0, 200)
                .map(i -> ask(cluster.disks().subList(i % 4, i % 4 + 8), 1, leaving).size())
                .sum())
        .isEqualTo(64);
  }

  @Test
  void copiesThatWaitForALeavingDataNodeDoNotUseUpTheWindows() {
    start(13, 1, USUAL);
    DatanodeDescriptor leaving = node(cluster.disks().get(12));
    leaving.startDecommission();
    List<DatanodeStorageInfo> live = disks(0, 1, 2, 3, 4, 5, 6, 7);
    for (int round = 0; round < 5; round++) {
      assertThat(IntStream.range(0, 40).map(i -> ask(live, 1, leaving).size()).sum()).isEqualTo(40);
      // A copy is queued for its source, and only counted for its target.
      unbooked.forEach(DatanodeStorageInfo::incrementBlocksScheduled);
      unbooked.clear();
      endRound();
    }
    assertThat(IntStream.range(0, 200).map(i -> ask(live, 1).size()).sum()).isEqualTo(4 * 31);
  }
}
