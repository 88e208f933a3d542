package io.spoor.internal.policy.auto;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.policy.Leg;
import org.junit.jupiter.api.Test;

/** The window in a closed loop, with a path of some rate and some delay of its own. */
class FlightWindowTest {
  private static final long RANGE = 512;
  private long now;

  /** Runs for ten seconds, and returns the delay of a chunk at the end. */
  private double settle(FlightWindow window, double bytesPerSecond, double leastSeconds) {
    double delay = 0;
    for (int step = 0; step < 1000; step++) {
      double flying = window.tasks() * window.chunksAhead(RANGE) * Leg.CHUNK;
      delay = Math.max(leastSeconds, flying / bytesPerSecond);
      now += 10_000_000;
      window.rebuilt((long) (flying / delay / 100));
    }
    return delay;
  }

  @Test
  void itFillsAnIdlePathAndShrinksWhenOthersTakeMostOfIt() {
    FlightWindow window = new FlightWindow(1, () -> now);
    assertThat(window.tasks()).isOne();
    // A delay above the path's own shows that the path is full.
    assertThat(settle(window, 200e6, 0.02)).isBetween(0.09, 0.11);
    assertThat(window.tasks()).isEqualTo(5);
    assertThat(settle(window, 20e6, 0.02)).isBetween(0.09, 0.11);
    assertThat(window.tasks()).isOne();
  }

  @Test
  void underAnyLoadItKeepsAFloor() {
    FlightWindow window = new FlightWindow(12, () -> now);
    settle(window, 1, 60);
    assertThat(window.tasks()).isEqualTo(6);
    assertThat(window.chunksAhead(RANGE)).isEqualTo(16);
    assertThat(window.chunksAhead(16)).isEqualTo(2);
  }
}
