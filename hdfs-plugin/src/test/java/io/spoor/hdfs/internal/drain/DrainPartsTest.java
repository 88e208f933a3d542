package io.spoor.hdfs.internal.drain;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.drain.Drain.Reason;
import io.spoor.hdfs.internal.ipc.Claim;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The filter, the queue and the tally of a drain, with DataNodes 1 and 4 leaving. */
class DrainPartsTest {
  private static final String ONE_LONE = "0:1L 1:2 2:3 3:6 4:5";
  private static final String TWO_LONE = "0:1L 1:2 2:3 3:4L 4:5";

  private final FakeTicker ticker = new FakeTicker();
  private final NodeClient client = mock(NodeClient.class);
  private final DrainTally tally = new DrainTally();

  private final List<Claim> claims = new ArrayList<>();
  private final DistributedFileSystem fs = mock(DistributedFileSystem.class);
  private LeavingNodes leaving;
  private Handover handover;

  @BeforeEach
  void leave() throws IOException {
    DatanodeInfo[] nodes = Groups.of(TWO_LONE + " 0:7 0:8").located().getLocations();
    when(fs.getDataNodeStats(any()))
        .thenAnswer(
            call -> call.getArgument(0) == DatanodeReportType.DEAD ? new DatanodeInfo[0] : nodes);

    when(client.claim(any(), any()))
        .thenAnswer(
            call -> {
              claims.add(call.getArgument(1));
              return new Claim.Answer(true, "");
            });
    leaving = LeavingNodes.find(fs, List.of("dn1", "DN4:9866"), false);
    handover = new Handover(client, leaving, ticker);
  }

  private List<Move> lone(String locations) {
    return leaving.loneBlocks(Groups.of(locations), false);
  }

  private Optional<Reason> obstacle(String locations) {
    return tally.obstacle(lone(locations));
  }

  private Drain.Result result(long remaining) {
    return tally.result("", leaving, remaining, LocatedGroup::file, null);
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
  void namesAreHostsRacksOrAllAndADryRunSupposesThemLeaving() throws IOException {
    assertThat(LeavingNodes.find(fs, List.of(), false).names())
        .isEqualTo(leaving.names())
        .hasSize(2);
    assertThatThrownBy(() -> LeavingNodes.find(fs, List.of("/rack"), false))
        .hasMessageContaining("in /rack is not decommissioning");
    assertThatThrownBy(() -> LeavingNodes.find(fs, List.of("/ra"), true))
        .hasMessageContaining("no rack is called /ra");
    assertThat(LeavingNodes.find(fs, List.of("/rack/"), true).leaving()).hasSize(7);
  }

  @Test
  void aNameNodeThatHasMissedTheNewsIsNoSuccess() throws IOException {
    assertThat(leaving.unheard()).as("they have sent no block report").isEqualTo(2);
    leaving.node("uuid1").orElseThrow().stopDecommission();
    assertThat(result(0).notLeaving()).containsExactly("127.0.0.1:9866");
    assertThat(result(0).isDone()).isFalse();
  }

  @Test
  void someGroupsAreLeftToHdfs() {
    assertThat(obstacle(TWO_LONE)).isEmpty();
    List<Move> gone = lone(ONE_LONE);
    gone.get(0).holder().setDecommissioned();
    assertThat(tally.obstacle(gone)).contains(Reason.LOST);
    assertThat(obstacle("0:1L 1:2 2:3 3:6")).contains(Reason.LOST);
    assertThat(obstacle("0:1L 1:2 2:3 3:9L 4:5"))
        .as("DataNode 9 was not named")
        .contains(Reason.SEVERAL);
    tally.count(
        leaving.loneBlocks(Groups.of(ONE_LONE), true).get(0),
        outcome(MoveOutcome.Reason.DIFFERS, 7, ""));
    assertThat(obstacle(ONE_LONE)).as("that was a guess").isEmpty();
    tally.count(lone(ONE_LONE).get(0), outcome(MoveOutcome.Reason.DIFFERS, 7, ""));
    assertThat(obstacle(ONE_LONE)).contains(Reason.DIFFERS);
  }

  @Test
  void aBlockThatHdfsIsCopyingIsLeftAndItsTargetAvoided() throws IOException {
    doReturn(new Claim.Answer(false, "uuid7")).when(client).claim(eq(Groups.node(4)), any());
    Handover.Share share = handover.claim(lone(TWO_LONE), false);
    assertThat(share.ours()).extracting(Move::index).containsExactly(0);
    assertThat(share.coming()).containsExactly(Groups.node(7));
  }

  @Test
  void besideADataNodeThatTakesNoClaimsOnlySingleBlocksAreMoved() throws IOException {
    doThrow(new IOException("no such method")).when(client).claim(eq(Groups.node(4)), any());
    assertThat(handover.claim(lone(TWO_LONE), true))
        .isEqualTo(new Handover.Share(List.of(), List.of(), Reason.SEVERAL));
    assertThat(claims)
        .extracting(Claim::step)
        .containsExactly(Claim.Step.TAKE_OVER, Claim.Step.RELEASE);

    assertThat(handover.claim(lone(TWO_LONE + " 0:7"), true).ours()).hasSize(1);
  }

  @Test
  void aGroupsBlocksKnowOfEachOtherAndItRestsUntilTheNameNodeHasHeard() throws IOException {
    List<Move> moves = lone(TWO_LONE);
    BlockMover mover = mock(BlockMover.class);
    when(mover.move(eq(moves.get(0)), eq(List.of()), any()))
        .thenAnswer(
            call ->
                call.<Predicate<DatanodeInfo>>getArgument(2).test(Groups.node(7))
                    ? outcome(MoveOutcome.Reason.MOVED, 7, "")
                    : null);
    when(mover.move(eq(moves.get(1)), eq(List.of(Groups.node(7))), any()))
        .thenReturn(outcome(MoveOutcome.Reason.FAILED, 8, "disk full"));
    try (MoveQueue queue = new MoveQueue(mover, handover, tally::count, ticker, 1, 1L << 40)) {
      queue.start(moves, new Handover.Share(moves, List.of(), Reason.COPYING));
      while (!queue.await(true)) {
        queue.check();
      }
      assertThat(queue.has(moves)).isTrue();
      assertThat(queue.has(moves.subList(1, 2))).isFalse();
      ticker.advance(Duration.ofSeconds(16));
      assertThat(queue.has(moves)).isFalse();
    }
    assertThat(claims)
        .extracting(Claim::step)
        .containsExactly(Claim.Step.AIM, Claim.Step.DONE, Claim.Step.RELEASE);
    Drain.Result result = result(1);
    assertThat(List.of(result.blocks(), result.bytes(), result.left().get("failed")))
        .containsExactly(1L, (long) Groups.BLOCK, 1L);
    assertThat(result.failures()).containsExactly("its rebuild failed; 127.0.0.8:9866: disk full");
  }

  @Test
  void aBlockThatIsLeftWithoutAReasonStillCounts() {
    tally.leave(Reason.OPEN, 1);
    assertThat(result(3).left()).containsEntry("beingWritten", 1L).containsEntry("failed", 2L);
    tally.beginPass();
    assertThat(result(0).isDone()).isTrue();
    assertThat(result(-1).isDone()).as("it was stopped").isFalse();
  }

  @Test
  void progressIsBlocksOfATotalAndNeverFalls() {
    List<String> shown = new ArrayList<>();
    for (int remaining : new int[] {40, 30, 31, 0}) {
      tally.remaining("uuid1", remaining);
      tally.show((share, words) -> shown.add(share + " " + words.split(" blocks")[0]));
    }
    assertThat(shown)
        .containsExactly("0.0 0 of 40", "0.25 10 of 40", "0.25 10 of 40", "1.0 40 of 40");
  }
}
