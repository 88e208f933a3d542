package io.spoor.internal.policy.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CopyWindowTest {
  /** The DataNode fetches so many in each round. It must never find too few, nor leave many. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 20, 64})
  void theQueueHoldsWhatTheDataNodeCanSendSoon(int fetches) {
    CopyWindow window = new CopyWindow(0, 0);
    int queued = 0;
    for (int round = 0; round < 200; round++) {
      window.observe(round, queued);
      for (; window.admits(64); queued++) {
        window.give();
      }
      assertThat(queued).isBetween(fetches, round < 64 ? 64 : Math.max(4, 2 * fetches));
      queued -= fetches;
    }
  }
}
