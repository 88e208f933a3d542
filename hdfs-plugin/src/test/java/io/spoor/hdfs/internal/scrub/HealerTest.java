package io.spoor.hdfs.internal.scrub;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.ArgumentMatchers.anyInt;
import static org.mockito.Mockito.doThrow;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.cluster.BlockGroupWalker;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.move.BlockMover;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.apache.hadoop.fs.Path;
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
  private LocatedGroup listed = BEFORE;
  private LocatedGroup listedAfterMove = AFTER;
  private MoveOutcome outcome =
      new MoveOutcome(MoveOutcome.Reason.MOVED, Optional.of(Groups.node(9)), "");

  @BeforeEach
  void standIn() throws IOException {
    when(walker.again(any())).thenAnswer(call -> Optional.ofNullable(listed));
    when(quarantine.copyOf(any(), anyInt())).thenReturn(new Path("/kept"));
    when(mover.move(any(), any()))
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
    List<Healer.Heal> heals =
        new Healer(walker, checker, mover, quarantine, ticker, dryRun)
            .heal(Prints.judge(BEFORE, first));
    return String.join(
        "; ", heals.stream().map(heal -> heal.outcome() + ": " + heal.detail()).toList());
  }

  private void assertUntouched() throws IOException {
    verify(mover, never()).move(any(), any());
  }

  @Test
  void aCopyIsKeptBeforeTheBlockIsReplacedWithoutReadingIt() throws IOException {
    assertThat(heal(false, WRONG, WRONG, SOUND)).isEqualTo("healed: /kept");
    InOrder order = Mockito.inOrder(quarantine, mover);
    order.verify(quarantine).keep(BEFORE, 1);
    order.verify(mover).move(new Move(BEFORE, 1, Groups.node(2), Set.of(1)), List.of());
  }

  @Test
  void aDryRunAndAnAmbiguousGroupChangeNothing() throws IOException {
    assertThat(heal(true, WRONG)).isEqualTo("wouldHeal: /kept");
    assertThat(heal(false, "wrong wrong ok ok ok")).isEmpty();
    verify(quarantine, never()).keep(any(), anyInt());
    assertUntouched();
  }

  @ParameterizedTest
  @ValueSource(strings = {SOUND, "wrong ok ok ok ok", "ok wrong silent ok ok"})
  void aSecondLookMustAgree(String second) throws IOException {
    assertThat(heal(false, WRONG, second)).startsWith("left: a second look");
    assertUntouched();
  }

  @Test
  void withoutACopyNothingIsReplaced() throws IOException {
    doThrow(new IOException("over quota")).when(quarantine).keep(any(), anyInt());
    assertThat(heal(false, WRONG, WRONG))
        .isEqualTo("left: no copy of it could be kept: over quota");
    assertUntouched();
  }

  @Test
  void aFailureIsToldInTheDataNodesWords() throws IOException {
    outcome = new MoveOutcome(MoveOutcome.Reason.FAILED, outcome.node(), "disk full");
    assertThat(heal(false, WRONG, WRONG))
        .isEqualTo("left: its rebuild failed; 127.0.0.9:9866: disk full");
  }

  @Test
  void aRebuildIsNoSuccessUntilItIsListed() throws IOException {
    listedAfterMove = BEFORE;
    assertThat(heal(false, WRONG, WRONG)).startsWith("left").contains("not yet replaced");
    assertThat(ticker.elapsed()).hasMinutes(1);
  }

  @Test
  void aRebuildIsNoSuccessUnlessTheGroupThenAgrees() throws IOException {
    assertThat(heal(false, WRONG, WRONG, WRONG)).startsWith("left").contains("did not pass");
  }

  /** Version 1 of the quarantine's format. */
  @Test
  void theNamesAndTheNoteOfACopyArePinned() {
    assertThat(new Quarantine(null, new Path("/q")).copyOf(BEFORE, 1))
        .hasToString("/q/blk_-1023_1001-uuid2");
    assertThat(Quarantine.note(BEFORE, 1, ticker.now()))
        .isEqualTo(
            """
            block: pool:blk_-1023_1001
            index: 1
            policy: RS-3-2-1024k
            group: 0
            offset: 0
            datanode: 127.0.0.2:9866
            taken: 2026-01-01T00:00:00Z
            file: /file
            """);
  }
}
