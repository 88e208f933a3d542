package io.spoor.internal.policy.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.policy.pacing.Need.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The NameNode looks at 100 of 1,000 blocks in a round, so a pass takes 11 rounds. */
class HoldRuleTest {
  private static final Need ONE_LOST = new Need(Kind.ONE_LOST, 2, 1);
  private static final Need COPY = new Need(Kind.MAYBE_COPY, 2, 1);
  private static final RepairQueue PLAIN = new RepairQueue(1000, 32, 100, 0, 0, 0);

  private final HoldRule rule = new HoldRule(1);

  private boolean mayWaitIn(long round) {
    rule.beginRound(round, PLAIN);
    return rule.mayWaitForTarget(ONE_LOST);
  }

  @ParameterizedTest
  @CsvSource({
    "nothing else, 32, 0, 0, 0, true",
    "a short gap, 32, 0, 300, 0, true",
    "a long gap, 32, 0, 301, 0, false",
    "many copies, 32, 0, 0, 301, false",
    "too few replicated blocks to make three holders busy, 32, 95, 95, 0, true",
    "enough of them, 32, 96, 96, 0, false",
    "Hadoop's default limit, 2, 0, 0, 0, false"
  })
  void whatElseIsInTheQueueDecides(
      String what, int streams, int replicated, int barren, int leaving, boolean waits) {
    rule.beginRound(1, new RepairQueue(1000, streams, 100, replicated, barren, leaving));
    assertThat(rule.mayWaitForTarget(ONE_LOST)).as(what).isEqualTo(waits);
    assertThat(rule.mayWaitForTarget(new Need(Kind.SEVERAL_LOST, 1, 2))).isFalse();
  }

  @Test
  void aMilderGroupIsRememberedForTwoPasses() {
    assertThat(mayWaitIn(1)).isTrue();
    rule.see(new Need(Kind.ONE_LOST, 3, 1));
    assertThat(rule.mayWaitForTarget(ONE_LOST)).isFalse();
    assertThat(mayWaitIn(23)).isFalse();
    assertThat(mayWaitIn(24)).isTrue();
  }

  @Test
  void aStarvedDataNodeEndsHoldingForTwoPasses() {
    assertThat(mayWaitIn(1)).isTrue();
    rule.seeStarved();
    assertThat(mayWaitIn(23)).isFalse();
    assertThat(mayWaitIn(24)).isTrue();
  }

  @Test
  void groupsWithNoTargetCountInTheNextPassToo() {
    assertThat(mayWaitIn(1)).isTrue();
    IntStream.range(0, 400).forEach(i -> rule.seeUnplaceable());
    assertThat(mayWaitIn(2)).isFalse();
    assertThat(mayWaitIn(12)).isFalse();
    assertThat(mayWaitIn(23)).isTrue();
  }

  @Test
  void copiesWaitForASenderOnlyWhileNoLossIsAbout() {
    rule.beginRound(1, PLAIN);
    assertThat(rule.mayWaitForSender(COPY)).isTrue();
    assertThat(rule.mayWaitForSender(ONE_LOST)).isFalse();
    rule.see(ONE_LOST);
    assertThat(rule.mayWaitForSender(COPY)).isFalse();
  }

  @Test
  void afterAHundredRoundsAWholePassOfCopiesIsLetThrough() {
    List<Integer> open = new ArrayList<>();
    for (int round = 1; round <= 200; round++) {
      rule.beginRound(round, PLAIN);
      if (!rule.mayWaitForSender(COPY)) {
        open.add(round);
      }
    }
    assertThat(open).isEqualTo(IntStream.rangeClosed(100, 111).boxed().toList());
  }
}
