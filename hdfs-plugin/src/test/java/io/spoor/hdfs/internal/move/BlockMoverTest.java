package io.spoor.hdfs.internal.move;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.mock;

import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.CopyOrder.Answer;
import io.spoor.hdfs.internal.ipc.CopyOrder.State;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.move.MoveOutcome.Reason;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BlockMoverTest {
  private final FakeDataNodes nodes = new FakeDataNodes();
  private final NodeClient client = mock(NodeClient.class);
  private final LocatedGroup group = Groups.of("0:1L 1:2 2:3 3:4L 4:5");
  private final List<DatanodeInfo> asked = new ArrayList<>();
  private final List<CopyOrder> orders = new ArrayList<>();

  /** Each call gets the next of the answers, and the last is repeated. An exception is thrown. */
  private MoveOutcome move(int targets, Object... answers) throws IOException {
    IntStream.range(0, targets).forEach(i -> nodes.add(10 + i, "rack"));
    doAnswer(
            call -> {
              Object answer = answers[Math.min(asked.size(), answers.length - 1)];
              asked.add(call.getArgument(0));
              orders.add(call.getArgument(1));
              if (answer instanceof IOException e) {
                throw e;
              }
              return new Answer(
                  (State) answer, answer == State.DONE ? "" : "words " + asked.size());
            })
        .when(client)
        .rebuild(any(), any());
    return new BlockMover(client, nodes.targets(), nodes.ticker)
        .move(new Move(group, 0, group.copy(0).node(), Set.of(), false), List.of(), target -> true);
  }

  @Test
  void anOrderIsFollowedToItsEndAndSparesLeavingSources() throws IOException {
    assertThat(move(1, State.RUNNING, State.RUNNING, State.DONE))
        .isEqualTo(new MoveOutcome(Reason.MOVED, Optional.of(Groups.node(10)), ""));
    assertThat(orders).hasSize(3).containsOnly(orders.get(0));
    assertThat(orders.get(0).sources()).extracting(CopyOrder.Peer::index).containsExactly(1, 2, 4);
    assertThat(orders.get(0).replace()).isFalse();
  }

  @Test
  void threeTargetsAreTriedAndTheLastOnesWordsAreKept() throws IOException {
    MoveOutcome outcome = move(5, State.FAILED);
    assertThat(asked).hasSize(3).doesNotHaveDuplicates();
    assertThat(outcome)
        .isEqualTo(new MoveOutcome(Reason.FAILED, Optional.of(asked.get(2)), "words 3"));
    assertThat(outcome.describe())
        .isEqualTo("its rebuild failed; " + asked.get(2).getXferAddr() + ": words 3");
  }

  @ParameterizedTest
  @CsvSource({"DIFFERS, DIFFERS", "UNPROVABLE, UNPROVABLE"})
  void aRebuildThatIsNotProvedIsNotTriedAgain(State state, Reason reason) throws IOException {
    assertThat(move(5, state).reason()).isEqualTo(reason);
    assertThat(asked).hasSize(1);
  }

  @Test
  void dataNodesOutOfReachArePassedOverAndHideNoFailure() throws IOException {
    assertThat(move(4, State.FAILED, new IOException("refused")).words()).isEqualTo("words 1");
    assertThat(asked).hasSize(4).doesNotHaveDuplicates();
  }

  @Test
  void withNoDataNodeToAskThereIsNoTarget() throws IOException {
    assertThat(move(0, State.DONE)).isEqualTo(MoveOutcome.NO_TARGET);
    assertThat(move(1, new IOException("refused")).describe()).contains("no DataNode", "refused");
  }

  @ParameterizedTest
  @CsvSource({"BUSY, BUSY, 10", "RUNNING, FAILED, 1800"})
  void waitingIsBoundedAndEndsWithTheTrueReason(State state, Reason reason, int seconds)
      throws IOException {
    assertThat(move(2, state).reason()).isEqualTo(reason);
    assertThat(nodes.ticker.elapsed())
        .isBetween(Duration.ofSeconds(seconds), Duration.ofSeconds(seconds + 3));
  }

  @Test
  void aRefusalOfTheUserEndsTheCommand() {
    IOException denied = new RemoteException(AccessControlException.class.getName(), "superuser");
    assertThatThrownBy(() -> move(2, denied)).isSameAs(denied);
  }
}
