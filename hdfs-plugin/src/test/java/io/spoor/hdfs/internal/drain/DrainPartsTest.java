package io.spoor.hdfs.internal.drain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.wire.CopyOrder;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The filter, the queue and the tally of a drain, with DataNodes 1 and 4 leaving. */
class DrainPartsTest {
  private static final String ONE_LONE = "0:1L 1:2 2:3 3:6 4:5";
  private static final String TWO_LONE = "0:1L 1:2 2:3 3:4L 4:5";

  private final FakeTicker ticker = new FakeTicker();
  private final NodeClient client = mock(NodeClient.class);
  private final DrainTally tally = new DrainTally();
  private final List<String> copying = new ArrayList<>();
  private LeavingNodes leaving;

  @BeforeEach
  void leave() throws IOException {
    ClusterClient cluster = mock(ClusterClient.class);
    DistributedFileSystem fs = mock(DistributedFileSystem.class);
    when(cluster.fs()).thenReturn(fs);
    when(cluster.nodes()).thenReturn(client);
    when(cluster.ticker()).thenReturn(ticker);
    when(fs.getDataNodeStats(any())).thenReturn(Groups.of(TWO_LONE).located().getLocations());
    when(client.transfers(any())).thenAnswer(call -> new CopyOrder.Transfers(copying));
    leaving = LeavingNodes.find(cluster, List.of("dn1", "DN4:9866"));
  }

  private List<Move> lone(String locations) {
    return leaving.loneBlocks(Groups.of(locations));
  }

  private Optional<Reason> obstacle(String locations, boolean firstPass) {
    return new DrainFilter(leaving, tally).obstacle(lone(locations), false, firstPass);
  }

  private static MoveOutcome outcome(MoveOutcome.Reason reason, int node, String words) {
    return new MoveOutcome(reason, Optional.of(Groups.node(node)), words);
  }

  @Test
  void aBlockIsLoneUnlessACopyStays() {
    assertThat(lone(TWO_LONE)).extracting(Move::index).containsExactly(0, 3);
    assertThat(lone(TWO_LONE + " 0:7")).extracting(Move::index).containsExactly(3);
    assertThat(lone("0:8L 0:1L 1:9L")).extracting(Move::holder).containsExactly(Groups.node(1));
  }

  @Test
  void openLackingAndDifferingGroupsAreLeft() {
    assertThat(obstacle(ONE_LONE, true)).isEmpty();
    assertThat(new DrainFilter(leaving, tally).obstacle(lone(ONE_LONE), true, false))
        .contains(Reason.OPEN);
    assertThat(obstacle("0:1L 1:2 2:3 3:6", false)).contains(Reason.LOST);
    tally.count(lone(ONE_LONE).get(0), outcome(MoveOutcome.Reason.DIFFERS, 7, ""));
    assertThat(obstacle(ONE_LONE, false)).contains(Reason.DIFFERS);
  }

  @Test
  void aCopyUnderWayCountsInTheFirstPassAndLaterOnlyBesideAnotherLoneBlock() {
    copying.add("pool:-1024");
    assertThat(obstacle(ONE_LONE, true)).contains(Reason.COPYING);
    assertThat(obstacle(ONE_LONE, false)).isEmpty();
    assertThat(obstacle(TWO_LONE, false)).contains(Reason.COPYING);
  }

  @Test
  void aGroupsBlocksKnowOfEachOtherAndItRestsUntilTheNameNodeHasHeard() throws IOException {
    List<Move> moves = lone(TWO_LONE);
    BlockMover mover = mock(BlockMover.class);
    when(mover.move(moves.get(0), List.of())).thenReturn(outcome(MoveOutcome.Reason.MOVED, 7, ""));
    when(mover.move(moves.get(1), List.of(Groups.node(7))))
        .thenReturn(outcome(MoveOutcome.Reason.FAILED, 8, "disk full"));
    try (MoveQueue queue = new MoveQueue(mover, tally, ticker, 1, 1L << 40)) {
      queue.start(moves);
      queue.awaitEmpty();
      queue.check();
      assertThat(queue.has(moves.get(0).group().id())).isTrue();
      ticker.advance(Duration.ofSeconds(16));
      assertThat(queue.has(moves.get(0).group().id())).isFalse();
    }
    Drain.Result result = tally.result("", List.of(), List.of(), 1);
    assertThat(List.of(result.blocks(), result.bytes(), result.left().get("failed")))
        .containsExactly(1L, (long) Groups.BLOCK, 1L);
    assertThat(result.failures()).containsExactly("its rebuild failed; 127.0.0.8:9866: disk full");
  }

  @Test
  void aBlockThatIsLeftWithoutAReasonStillCounts() {
    tally.leave(Reason.OPEN, 1);
    assertThat(tally.result("", List.of(), List.of(), 3).left())
        .containsEntry("beingWritten", 1L)
        .containsEntry("failed", 2L);
    tally.beginPass();
    assertThat(tally.result("", List.of(), List.of(), 0).isDone()).isTrue();
  }
}
