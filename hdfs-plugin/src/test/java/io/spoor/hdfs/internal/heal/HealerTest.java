package io.spoor.hdfs.internal.heal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.eq;
import static org.mockito.Mockito.doAnswer;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.times;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import com.google.gson.Gson;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.Lock;
import io.spoor.hdfs.internal.cluster.RunLock;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.damage.GroupCheck;
import io.spoor.hdfs.internal.damage.Prints;
import io.spoor.hdfs.internal.damage.Quarantine;
import io.spoor.hdfs.internal.damage.Replicas;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.InOrder;
import org.mockito.Mockito;

/** Block 1 is wrong on DataNode 2, and a move would put it on DataNode 9. */
class HealerTest {
  private static final LocatedGroup BEFORE = Groups.of("0:1 1:2 2:3 3:4 4:5");
  private static final LocatedGroup AFTER = Groups.of("0:1 1:9 2:3 3:4 4:5");
  private static final String WRONG = "ok wrong ok ok ok";
  private static final String SOUND = "ok ok ok ok ok";

  private final FakeTicker ticker = new FakeTicker();
  private final BlockGroupWalker walker = mock(BlockGroupWalker.class);
  private final BlockMover mover = mock(BlockMover.class);
  private final Quarantine quarantine = mock(Quarantine.class);

  private final Replicas replicas = mock(Replicas.class);
  private final Lock lock = mock(Lock.class);
  private boolean force;
  private Treatment treatment;
  private FunctionRaisingIOE<LocatedGroup, Lock> groupLocks = group -> Lock.NONE;
  private LocatedGroup listed = BEFORE;
  private LocatedGroup listedAfterMove = AFTER;
  private MoveOutcome outcome =
      new MoveOutcome(MoveOutcome.Reason.MOVED, Optional.of(Groups.node(9)), "");

  @BeforeEach
  void standIn() throws IOException {
    when(walker.again(any())).thenAnswer(call -> Optional.ofNullable(listed));
    when(quarantine.copyOf(any(), any())).thenReturn(new Path("/kept"));
    when(replicas.asOldAsGroup(any(), any()))
        .thenAnswer(call -> Set.copyOf(call.<List<Witness>>getArgument(1)));
    when(mover.move(any(), any(), any()))
        .thenAnswer(
            call -> {
              listed = listedAfterMove;
              return outcome;
            });
  }

  /** Heals with what the first check and each later one finds, and returns outcome and detail. */
  private String heal(boolean dryRun, String first, String... later) throws IOException {
    Deque<String> checks = new ArrayDeque<>(List.of(later));
    Function<LocatedGroup, GroupCheck> checker =
        group -> {
          try {
            return Prints.judge(group, checks.remove());
          } catch (IOException e) {
            throw new AssertionError(e);
          }
        };
    treatment =
        new Healer(
                walker,
                checker,
                mover,
                replicas,
                quarantine,
                lock,
                groupLocks,
                ticker,
                dryRun,
                force)
            .heal(Prints.judge(listed, first));
    return String.join(
        "; ",
        treatment.heals().stream()
            .map(heal -> new Gson().toJsonTree(heal.outcome()).getAsString() + ": " + heal.detail())
            .toList());
  }

  private void assertUntouched() throws IOException {
    verify(mover, never()).move(any(), any(), any());
  }

  @Test
  void aCopyIsKeptBeforeTheBlockIsReplacedWithoutReadingIt() throws IOException {
    assertThat(heal(false, WRONG, WRONG, SOUND)).isEqualTo("healed: /kept");
    InOrder order = Mockito.inOrder(quarantine, mover);
    order.verify(quarantine).keep(BEFORE, BEFORE.copy(1));
    order
        .verify(mover)
        .move(eq(new Move(BEFORE, 1, Groups.node(2), Set.of(1), false)), eq(List.of()), any());
  }

  @Test
  void aDryRunAndAnAmbiguousGroupChangeNothing() throws IOException {
    assertThat(heal(true, WRONG)).isEqualTo("wouldHeal: /kept");
    assertThat(heal(false, "wrong wrong ok ok ok")).isEmpty();
    verify(quarantine, never()).keep(any(), any());
    assertUntouched();
  }

  @ParameterizedTest
  @ValueSource(strings = {SOUND, "wrong ok ok ok ok", "ok wrong silent ok ok"})
  void aSecondLookMustAgree(String second) throws IOException {
    assertThat(heal(false, WRONG, second)).startsWith("left: a second look");
    assertUntouched();
  }

  @Test
  void itWaitsForAnotherHealOfTheSameGroupAndTakesItsResult() throws IOException {
    groupLocks =
        group -> {
          ticker.sleep(TimeUnit.SECONDS.toNanos(1));
          if (ticker.elapsed().toSeconds() < 10) {
            throw new RunLock.Taken("taken");
          }
          return Lock.NONE;
        };
    when(quarantine.has(any(), any())).thenReturn(true);
    assertThat(heal(false, WRONG, SOUND)).isEqualTo("healed: /kept");
    assertUntouched();
  }

  @Test
  void withoutACopyNothingIsReplaced() throws IOException {
    doThrow(new IOException("over quota")).when(quarantine).keep(any(), any());
    assertThat(heal(false, WRONG, WRONG))
        .startsWith("left: no copy of it could be kept: over quota; ")
        .contains("--quarantine");
    assertUntouched();
  }

  @Test
  void aFailureIsToldInTheDataNodesWords() throws IOException {
    outcome = new MoveOutcome(MoveOutcome.Reason.FAILED, outcome.node(), "disk full");
    assertThat(heal(false, WRONG, WRONG))
        .startsWith("left: its rebuild failed; 127.0.0.9:9866: disk full; ")
        .contains("spoor doctor");
    assertThat(treatment.refused()).isFalse();
  }

  @Test
  void aRebuildIsNoSuccessUntilItIsListed() throws IOException {
    listedAfterMove = BEFORE;
    assertThat(heal(false, WRONG, WRONG)).startsWith("left").contains("does not list the new one");
    assertThat(ticker.elapsed()).hasMinutes(1);
  }

  @Test
  void aRebuildIsNoSuccessUnlessTheGroupThenAgrees() throws IOException {
    assertThat(heal(false, WRONG, WRONG, WRONG)).startsWith("left").contains("did not pass");
  }

  @Test
  void youngWitnessesStopItUnlessItIsForced() throws IOException {
    doReturn(Set.of()).when(replicas).asOldAsGroup(any(), any());
    assertThat(heal(true, WRONG))
        .startsWith("left")
        .contains("may have been rebuilt", "spoor salvage", "--force");
    assertThat(heal(false, WRONG, WRONG)).startsWith("left").contains("spoor salvage");
    assertUntouched();
    assertThat(treatment.refused()).isTrue();
    force = true;
    assertThat(heal(false, WRONG, WRONG, SOUND)).isEqualTo("healed: /kept");
  }

  @Test
  void withoutAFurtherDataNodeBothRunsSaySoAndKeepNothing() throws IOException {
    when(mover.obstacle(any()))
        .thenReturn(
            Optional.of(new MoveOutcome(MoveOutcome.Reason.TOO_FEW_NODES, Optional.empty(), "")));
    assertThat(heal(true, WRONG))
        .isEqualTo(heal(false, WRONG, WRONG))
        .contains("a further DataNode is needed");
    verify(quarantine, never()).keep(any(), any());
  }

  @Test
  void itStopsOnceAnotherHealHasTheLock() throws IOException {
    doThrow(new IOException("another heal")).when(lock).confirm();
    assertThatThrownBy(() -> heal(false, WRONG, WRONG)).hasMessage("another heal");
    assertUntouched();
  }

  @Test
  void aReportThatAFailoverHasLostIsMadeAgain() throws IOException {
    listedAfterMove = Groups.of("0:1 1:2 1:9 2:3 3:4 4:5");
    doAnswer(call -> listed = AFTER).when(replicas).reportCorrupt(BEFORE.block(1), Groups.node(2));
    assertThat(heal(false, WRONG, WRONG, SOUND)).isEqualTo("healed: /kept");
  }

  @Test
  void withAStandbyTheOldCopyMustBeOffItsDisk() throws IOException {
    when(replicas.hasStandby()).thenReturn(true);
    when(replicas.isOnDisk(any())).thenReturn(true);
    assertThat(heal(false, WRONG, WRONG)).startsWith("left: HDFS has not yet removed");
  }

  @Test
  void itIsNoSuccessWhileACopyInServiceGoesUnchecked() throws IOException {
    assertThat(heal(false, WRONG, WRONG, "ok ok ok ok silent"))
        .startsWith("left")
        .contains("did not pass");
  }

  @Test
  void aCopyThatLandsFromALeavingDataNodeIsCheckedToo() throws IOException {
    BEFORE.copy(1).node().startDecommission();
    try {
      when(replicas.isOnDisk(any())).thenReturn(true, true, false);
      doAnswer(call -> listed = Groups.of("0:1 1:9 1:8 2:3 3:4 4:5")).when(replicas).awaitReports();
      assertThat(heal(false, WRONG, WRONG, "ok ok/wrong ok ok ok"))
          .startsWith("left")
          .contains("did not pass");
      verify(replicas, times(3)).isOnDisk(any());

      listed = BEFORE;
      doAnswer(call -> listed = null).when(replicas).awaitReports();
      assertThat(heal(false, WRONG, WRONG)).startsWith("left").contains("moved or went");
    } finally {
      BEFORE.copy(1).node().stopDecommission();
    }
  }
}
