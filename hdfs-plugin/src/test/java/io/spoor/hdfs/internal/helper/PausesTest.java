package io.spoor.hdfs.internal.helper;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.wire.Rank;
import org.junit.jupiter.api.Test;

class PausesTest {
  private static final long MILLI = 1_000_000;
  private final FakeTicker ticker = new FakeTicker();
  private final Activity activity = new Activity(ticker);

  /** Returns the share of the time for which a stream reads, if each read waits 20 ms. */
  private double share(Rank rank, Runnable others) {
    Pauses pauses = new Pauses(activity, "disk", rank, ticker);
    long began = ticker.nanos();
    for (int read = 0; read < 1000; read++) {
      others.run();
      pauses.giveWay();
      ticker.sleep(20 * MILLI);
      pauses.read(20 * MILLI);
    }
    return 1000.0 * 20 * MILLI / (ticker.nanos() - began);
  }

  @Test
  void besideClientsThatNeverRestEachRankKeepsItsShare() {
    assertThat(share(Rank.RECOVERY, () -> activity.sawClient("disk", () -> true)))
        .isBetween(0.5, 0.51);
    assertThat(share(Rank.UPKEEP, () -> activity.sawClient("disk", () -> true)))
        .isBetween(0.11, 0.12);
  }

  @Test
  void upkeepGivesWayToARecoveryButNeitherToItsOwnKind() {
    assertThat(share(Rank.UPKEEP, () -> activity.saw(Rank.UPKEEP, "disk"))).isOne();
    assertThat(share(Rank.RECOVERY, () -> activity.saw(Rank.RECOVERY, "disk"))).isOne();
    assertThat(share(Rank.UPKEEP, () -> activity.saw(Rank.RECOVERY, "disk"))).isBetween(0.11, 0.12);
  }

  @Test
  void aRequestThatHasEndedOrIsOnAnotherVolumeCostsNothing() {
    assertThat(share(Rank.RECOVERY, () -> activity.sawClient("disk", () -> false))).isOne();
    assertThat(share(Rank.RECOVERY, () -> activity.sawClient("other", () -> true))).isOne();
  }

  @Test
  void anOpenStreamThatMovesNoByteCostsNothing() {
    activity.sawClient("disk", () -> true);
    ticker.sleep(500 * MILLI);
    assertThat(share(Rank.RECOVERY, () -> {})).isOne();
  }

  @Test
  void aDiskWithTimeToSpareEarnsNoPause() {
    Pauses pauses = new Pauses(activity, "disk", Rank.RECOVERY, ticker);
    activity.sawClient("disk", () -> true);
    pauses.read(MILLI / 10);
    assertThat(pauses.giveWay()).isZero();
  }
}
