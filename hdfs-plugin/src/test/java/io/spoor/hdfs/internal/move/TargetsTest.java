package io.spoor.hdfs.internal.move;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.junit.jupiter.api.Test;

class TargetsTest {
  private static final String GROUP = "0:1L@a 1:2@a 2:3@b 3:4@b 4:5@c";
  private static final byte COLD = 2;

  private final FakeDataNodes nodes = new FakeDataNodes();
  private final Move move = move(Groups.HOT);

  private static Move move(byte storagePolicy) {
    LocatedGroup group = Groups.of(3L * Groups.BLOCK, storagePolicy, GROUP);
    return new Move(group, 0, group.copy(0).node(), Set.of(), false);
  }

  private Optional<DatanodeInfo> take(Targets targets, DatanodeInfo... coming) throws IOException {
    return targets.take(move, List.of(coming), Set.of()).map(Targets.Target::node);
  }

  @Test
  void theRackWithFewestBlocksWinsCountingThoseOnTheirWay() throws IOException {
    nodes.add(2, "a");
    nodes.add(6, "b");
    DatanodeInfo inA = nodes.add(7, "a");
    DatanodeInfo inC = nodes.add(8, "c");
    DatanodeInfo otherInC = nodes.add(9, "c");
    assertThat(take(nodes.targets(), otherInC)).contains(inA);
    assertThat(take(nodes.targets(), inA, otherInC).orElseThrow()).isIn(inC, Groups.node(6));
  }

  @Test
  void aBlockIsNotPutInAWorseRackBecauseTheBestCannotTakeIt() throws IOException {
    nodes.add(6, "b");
    nodes.add(7, "d", StorageType.DISK, 4);
    nodes.add(8, "d").setLastUpdateMonotonic(0);
    nodes.add(9, "d", StorageType.ARCHIVE, 1000);
    nodes.add(10, "d").startDecommission();
    assertThat(take(nodes.targets())).as("full, stale, another tier, leaving").isEmpty();
    assertThat(nodes.targets().take(move(COLD), List.of(), Set.of()))
        .contains(new Targets.Target(Groups.node(9), StorageType.ARCHIVE));
  }

  @Test
  void theStorageIsTheOneThatTheNameNodeWouldChoose() throws IOException {
    nodes.add(6, "d", StorageType.DISK, 4);
    nodes.add(7, "d", StorageType.ARCHIVE, 1000);
    Targets.Target archive = new Targets.Target(Groups.node(7), StorageType.ARCHIVE);
    assertThat(nodes.targets().take(move, List.of(), Set.of()))
        .as("HOT's fallback")
        .contains(archive);
    nodes.add(8, "d");
    assertThat(take(nodes.targets())).contains(Groups.node(8));
    nodes.usualPolicy = COLD;
    assertThat(nodes.targets().take(move((byte) 0), List.of(), Set.of()))
        .as("the cluster's default")
        .contains(archive);
  }

  @Test
  void tooFewDataNodesAreToldFromOnesThatAreFull() throws IOException {
    IntStream.rangeClosed(2, 5).forEach(i -> nodes.add(i, i < 3 ? "a" : i < 5 ? "b" : "c"));
    assertThat(nodes.targets().obstacle(move).orElseThrow().describe())
        .endsWith("RS-3-2-1024k needs 5 DataNodes, and has 4");
    nodes.add(6, "d", StorageType.DISK, 1);
    assertThat(nodes.targets().obstacle(move)).contains(MoveOutcome.NO_TARGET);
  }

  @Test
  void ordersAreSpreadAndTheirBytesAreReserved() throws IOException {
    nodes.add(6, "d", StorageType.DISK, 6);
    nodes.add(7, "d", StorageType.DISK, 6);
    Targets targets = nodes.targets();
    for (int round = 0; round < 2; round++) {
      assertThat(List.of(take(targets).orElseThrow(), take(targets).orElseThrow()))
          .doesNotHaveDuplicates();
    }
    assertThat(take(targets)).isEmpty();
    targets.release(new Targets.Target(Groups.node(7), StorageType.DISK), Groups.BLOCK);
    assertThat(take(targets)).contains(Groups.node(7));
  }

  @Test
  void aShunnedDataNodeComesBackAndANewOneIsFound() throws IOException {
    DatanodeInfo only = nodes.add(6, "d");
    Targets targets = nodes.targets();
    targets.shun(new Targets.Target(only, StorageType.DISK));
    DatanodeInfo added = nodes.add(7, "d");
    assertThat(take(targets)).isEmpty();
    nodes.ticker.advance(Duration.ofSeconds(11));
    assertThat(take(targets)).contains(added);
    nodes.ticker.advance(Duration.ofSeconds(10));
    assertThat(take(targets)).contains(only);
  }
}
