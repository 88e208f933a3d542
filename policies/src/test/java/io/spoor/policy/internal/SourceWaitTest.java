package io.spoor.policy.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.policy.internal.Need.Kind;
import org.junit.jupiter.api.Test;

class SourceWaitTest {
  private static final Need ONE = new Need(Kind.ONE_LOST, 2);
  private final SourceWait wait = new SourceWait();

  private int roundsHeld(int busy) {
    int rounds = 0;
    for (; wait.holds(ONE, busy) && rounds < 1000; rounds++) {
      wait.advance(1);
    }
    return rounds;
  }

  @Test
  void anOrderThatCouldNotBeVerifiedWaitsLongerButNotForEver() {
    assertThat(roundsHeld(1)).isEqualTo(10);
    assertThat(roundsHeld(2)).isEqualTo(90);
  }

  @Test
  void patienceComesBack() {
    assertThat(roundsHeld(2)).isEqualTo(100);
    wait.advance(31);
    assertThat(roundsHeld(2)).isEqualTo(30);
  }

  @Test
  void onlyARebuildWithASpareAndABusyHolderWaits() {
    assertThat(wait.holds(ONE, 0)).isFalse();
    assertThat(wait.holds(new Need(Kind.NO_SPARE, 0), 1)).isFalse();
    assertThat(wait.holds(new Need(Kind.MAYBE_COPY, 2), 1)).isFalse();
    assertThat(wait.holds(new Need(Kind.SEVERAL_LOST, 1), 1)).isTrue();
  }
}
