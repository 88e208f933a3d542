package io.spoor.internal.policy.pacing;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.policy.pacing.Need.Kind;
import io.spoor.internal.policy.pacing.RebuildWindow.Counts;
import io.spoor.internal.policy.pacing.RebuildWindow.Limits;
import java.util.List;
import java.util.Random;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One DataNode with endless work, which is handed over as Hadoop's heartbeat does it. */
class RebuildWindowTest {
  /** A rebuild of RS-6-3 counts as three transfers. */
  private static final int WEIGHT = 3;

  private final Limits limits = new Limits(32, 2, 0, 1000);
  private final RebuildWindow window = new RebuildWindow(0, new Counts(0, 0, 0));
  private IntSupplier foreign = () -> 0;
  private long round;
  private int queued;
  private int running;
  private int longestQueue;

  private double progress;

  /** Returns the rebuilds finished in a round, on average. The heartbeat comes in mid-round. */
  private double run(int rounds, double speed) {
    int finished = 0;
    for (int i = 0; i < rounds; i++) {
      queued += take(limits);

      finished += work(speed / 2);
      int handed = Math.max(0, Math.min(queued, limits.maxStreams() - WEIGHT * running));
      queued -= handed;
      running += handed;
      finished += work(speed / 2);
      longestQueue = Math.max(longestQueue, queued);
      window.observe(++round, new Counts(foreign.getAsInt() + queued + running, queued, 0));
    }
    return (double) finished / rounds;
  }

  private int take(Limits within) {
    int taken = 0;
    for (; !window.hasEnough(within) && taken < 1000; taken++) {
      window.give(Kind.ONE_LOST, true);
    }
    return taken;
  }

  private int work(double amount) {
    progress += amount;
    int done = (int) Math.min(running, progress);
    running -= done;
    progress = running == 0 ? 0 : progress - done;
    return done;
  }

  /** Hadoop's handing over leaves a fast DataNode idle at times, so stock is the oracle. */
  @ParameterizedTest
  @ValueSource(doubles = {0.25, 1, 4, 10, 14, 16, 24})
  void aDataNodeDoesAsMuchAsWithAnEndlessQueueAndStaysASource(double speed) {
    RebuildWindowTest stock = new RebuildWindowTest();
    stock.queued = 1_000_000;
    stock.run(10, speed);
    run(10, speed);
    // One place in the queue of 32 stays free.
    assertThat(run(200, speed)).isGreaterThanOrEqualTo(stock.run(200, speed) * 31 / 32);
    assertThat(longestQueue).isLessThan(limits.maxStreams());
  }

  @Test
  void tinyBlocksGetAllThatAHeartbeatCanCarry() {
    run(10, 1000);
    assertThat(run(50, 1000)).isEqualTo(32);
  }

  @Test
  void theQueueShrinksToWhatItIsSeenToFetch() {
    assertThat(take(limits)).isEqualTo(31);
    queued = 31;
    run(40, 2);
    longestQueue = 0;
    run(40, 2);
    assertThat(longestQueue).isLessThan(10);
  }

  @Test
  void aGapIsBridgedAndTheEndIsBoundLate() {
    take(limits);
    // It fetches 20 of 31, and is still trusted with four fifths of max-streams.
    window.observe(1, new Counts(31, 11, 0));
    assertThat(take(new Limits(32, 2, 0, 30))).isEqualTo(15 - 11);
    assertThat(take(limits)).isEqualTo(26 - 15);
    assertThat(take(new Limits(32, 2, 2, 1000))).isEqualTo(51);
  }

  @Test
  void queuedCopiesKeepTheirRoom() {
    window.observe(1, new Counts(0, 0, 13));
    assertThat(take(limits)).isEqualTo(18);
    window.observe(100, new Counts(0, 0, 32));
    assertThat(window.isBusySource(32)).isTrue();
    assertThat(take(limits)).isEqualTo(2);
  }

  @Test
  void aDataNodeThatFinishesNothingIsFoundStuck() {
    run(90, 0);
    assertThat(window.isStuck()).isFalse();
    run(30, 0);
    assertThat(window.isStuck()).isTrue();
    assertThat(window.isBusySource(32)).isFalse();
    run(8, 4);
    assertThat(window.isStuck()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 4})
  void itHasStalledOnlyIfOthersGetOn(double othersSpeed) {
    RebuildWindowTest other = new RebuildWindowTest();
    for (int i = 0; i < 12; i++) {
      run(1, 0);
      other.run(1, othersSpeed);
      RebuildWindow.compare(List.of(window, other.window));
    }
    assertThat(window.isStalled()).isEqualTo(othersSpeed > 0);
    assertThat(other.window.isStalled()).isFalse();
  }

  @Test
  void itRunsDryAfterTwoRoundsWithNoOrder() {
    run(5, 1000);
    assertThat(window.hasRunDry()).isFalse();
    window.observe(++round, new Counts(0, 0, 0));
    assertThat(window.hasRunDry()).isFalse();
    window.observe(++round, new Counts(0, 0, 0));
    assertThat(window.hasRunDry()).isTrue();
  }

  @Test
  void clientsWritesDoNotStarveIt() {
    Random random = new Random(1);
    run(10, 4);
    foreign = () -> 200 + random.nextInt(20);
    assertThat(run(200, 4)).isGreaterThan(3.9);
    assertThat(longestQueue).isLessThan(limits.maxStreams());
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 7, 100})
  void failedTasksThatTheNameNodeStillCountsAreForgotten(int most) {
    run(20, 4);
    int failed = Math.min(most, running);
    running -= failed;
    foreign = () -> failed;
    run(12, 4);
    assertThat(run(100, 4)).isGreaterThan(3.9);
  }
}
