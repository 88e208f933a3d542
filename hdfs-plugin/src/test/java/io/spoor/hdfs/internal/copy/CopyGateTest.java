package io.spoor.hdfs.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.bridge.TransferWatch;
import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.ipc.Claim;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The blocks -32 and -31 are of one group. Copies are of 100 bytes, and go to "t". */
class CopyGateTest {
  private final FakeTicker ticker = new FakeTicker();
  private final CopyGate gate = new CopyGate(1, ticker);

  private Claim.Answer say(Claim.Step step, long block, String target) {
    return gate.answer(new Claim(step, "pool", block, target));
  }

  private boolean say(Claim.Step step, long block) {
    return say(step, block, "").granted();
  }

  private TransferWatch.Passage order(long block) {
    return gate.arrive(new ExtendedBlock("pool", block, 100, 1), "t");
  }

  /** Returns once the copy is waiting at the gate. */
  private static FutureTask<Boolean> waiting(TransferWatch.Passage passage) {
    FutureTask<Boolean> passed = new FutureTask<>(passage::await);
    Thread thread = new Thread(passed);
    thread.start();
    while (thread.getState() != Thread.State.TIMED_WAITING) {
      assertThat(passed).isNotDone();
      Thread.yield();
    }
    return passed;
  }

  @Test
  void withoutADrainEveryCopyRunsOnceAndAtOnce() {
    List<TransferWatch.Passage> orders =
        IntStream.range(1, 60).mapToObj(i -> order(-16L * i)).toList();
    assertThat(orders).allMatch(TransferWatch.Passage::await);

    assertThat(orders).allMatch(order -> order.sent(100)).noneMatch(TransferWatch.Passage::await);
    assertThat(say(Claim.Step.TAKE_OVER, -16, ""))
        .as("it has just been copied")
        .isEqualTo(new Claim.Answer(false, "t"));
  }

  @ParameterizedTest
  @CsvSource({"DONE, false", "RELEASE, true", "END, true"})
  void aCopyOfAClaimedBlockWaitsForTheOutcome(Claim.Step step, boolean runs) throws Exception {
    assertThat(say(Claim.Step.TAKE, -32)).isTrue();
    FutureTask<Boolean> copy = waiting(order(-32));
    say(step, -32);
    assertThat(copy.get()).isEqualTo(runs);
    assertThat(order(-32).await()).as("a later order").isTrue();
  }

  @Test
  void anOrderLongAfterTheDrainIsCarriedOut() {
    say(Claim.Step.DONE, -32);
    say(Claim.Step.DONE, -48);
    say(Claim.Step.END, 0);
    assertThat(order(-32).await()).isFalse();
    ticker.advance(Duration.ofSeconds(31));
    assertThat(order(-48).await()).isTrue();
  }

  @Test
  void aWaitingCopyGivesWayToALaterOrderOrToOneThatEnds() throws Exception {
    say(Claim.Step.KEEP, 0);
    TransferWatch.Passage running = order(-160);
    running.await();
    IntStream.range(11, 14).forEach(i -> order(-16L * i).await());
    FutureTask<Boolean> first = waiting(order(-32));
    FutureTask<Boolean> second = waiting(order(-32));
    assertThat(first.get()).isFalse();
    FutureTask<Boolean> again = waiting(order(-160));
    running.sent(100);
    running.await();
    assertThat(again.get()).isFalse();
    running.close();
    assertThat(second.get()).isTrue();
  }

  @Test
  void theClaimsOfAKilledDrainLapse() {
    say(Claim.Step.TAKE, -32);
    ticker.advance(Duration.ofSeconds(16));
    assertThat(order(-32).await()).isTrue();
  }

  @Test
  void aFewCopiesRunAndThoseThatWaitCanBeTakenOver() throws Exception {
    say(Claim.Step.KEEP, 0);
    IntStream.range(10, 14).forEach(i -> order(-16L * i).await());
    assertThat(order(1234).await()).as("a replicated block").isTrue();
    FutureTask<Boolean> fifth = waiting(order(-32));
    assertThat(say(Claim.Step.TAKE, -32)).isFalse();
    assertThat(say(Claim.Step.TAKE_OVER, -160)).as("it is running well").isFalse();
    assertThat(say(Claim.Step.TAKE_OVER, -32)).isTrue();
    say(Claim.Step.DONE, -32);
    assertThat(fifth.get()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"49, 11, true", "50, 11, false", "99, 61, true", "100, 61, false"})
  void aSlowCopyIsStoppedAndRunsAgainIfTheRebuildFails(int sent, int seconds, boolean taken) {
    TransferWatch.Passage copy = order(-32);
    copy.await();
    copy.sent(sent);
    ticker.advance(Duration.ofSeconds(seconds));
    assertThat(say(Claim.Step.TAKE_OVER, -32)).isEqualTo(taken);
    assertThat(copy.sent(1)).isNotEqualTo(taken);
    say(Claim.Step.RELEASE, -32);
    assertThat(copy.await()).isEqualTo(taken);
  }

  @Test
  void noCopyFollowsAnotherBlockOfItsGroupOntoATarget() {
    say(Claim.Step.AIM, -31, "t");
    say(Claim.Step.END, 0);
    assertThat(order(-31).await()).isTrue();
    assertThat(order(-48).await()).isTrue();
    assertThat(order(-32).await()).isFalse();
  }
}
