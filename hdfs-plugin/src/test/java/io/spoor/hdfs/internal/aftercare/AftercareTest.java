package io.spoor.hdfs.internal.aftercare;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.bridge.Mender;
import io.spoor.hdfs.internal.bridge.Mender.Outcome;
import io.spoor.hdfs.internal.bridge.Mender.State;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metrics;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.junit.jupiter.api.Test;

/**
 * When a DataNode tries to heal what it has found. The work runs on the test's thread and clock.
 */
class AftercareTest {
  private final FakeTicker ticker = new FakeTicker();
  private final Suspects suspects = new Suspects(List.of(), new Metrics());
  private final Deque<Runnable> started = new ArrayDeque<>();
  private final List<Long> tries = new ArrayList<>();
  private boolean enabled = true;

  private Aftercare aftercare(Mender mender) {
    return new Aftercare(
        suspects,
        (pool, group) -> {
          tries.add(ticker.elapsed().toSeconds());
          return mender.mend(pool, group);
        },
        () -> enabled,
        started::add,
        ticker);
  }

  private void find(long group, Suspect.Kind kind) {
    suspects.add(new ExtendedBlock("pool", group), kind);
  }

  @Test
  void itTriesAtGrowingIntervalsUntilTheGroupIsSettledAndThenEnds() {
    find(16, Suspect.Kind.WRONG);
    find(32, Suspect.Kind.UNCHECKED);
    Aftercare aftercare =
        aftercare(
            (pool, group) -> new Outcome(tries.size() < 12 ? State.WAITING : State.SETTLED, ""));
    aftercare.wake();
    aftercare.wake();
    assertThat(started).hasSize(1);
    started.remove().run();
    assertThat(tries)
        .containsExactly(1L, 3L, 7L, 15L, 31L, 63L, 127L, 255L, 511L, 811L, 1111L, 1411L);
    assertThat(suspects.of(List.of(Suspect.Kind.values())))
        .extracting(Suspect::group)
        .containsExactly(32L);
    aftercare.wake();
    assertThat(started).isEmpty();
  }

  @Test
  void oneGroupThatFailsHoldsNoOtherUpAndSaysWhatToDo() {
    find(16, Suspect.Kind.WRONG);
    find(32, Suspect.Kind.WRONG);
    aftercare(
            (pool, group) -> {
              enabled = tries.size() < 4;
              if (group == 16) {
                throw new IOException("no NameNode");
              }
              return new Outcome(State.SETTLED, "");
            })
        .wake();
    started.remove().run();
    assertThat(suspects.of(Suspect.FINDINGS))
        .singleElement()
        .satisfies(left -> assertThat(left.advice()).contains("spoor scrub --heal"))
        .extracting(Suspect::group)
        .isEqualTo(16L);
  }

  @Test
  void switchedOffItStartsNothing() {
    enabled = false;
    find(16, Suspect.Kind.WRONG);
    aftercare((pool, group) -> new Outcome(State.SETTLED, "")).wake();
    assertThat(started).isEmpty();
  }
}
