package io.spoor.hdfs.internal.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.node.DrivenLog;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class RecoveryTest {
  private final DrivenLog log = new DrivenLog();
  private final FakeTicker ticker = log.ticker;

  /** Eight threads take 16 s for each order, and keep in step. */
  @Test
  void theExpectedEndIsWithinAFifthFromAQuarterOfTheWayOn() {
    int orders = 800;
    log.arrive(8, false);
    log.arrive(orders - 8, true);
    assertThat(log.report().noSpare()).isEqualTo(8);
    for (int done = 0; done < orders; done += 8) {
      log.start(8);
      ticker.advance(Duration.ofSeconds(8));
      Recovery recovery =
          Recovery.of(
              new Recovery.Counts(0, 0, 0, Optional.empty()),
              GroupSample.NONE,
              List.of(log.report()),
              "disks",
              List.of());
      assertThat(recovery.backlog()).isEqualTo(orders - done);
      if (done >= orders / 4) {
        assertThat((double) recovery.secondsLeft())
            .isCloseTo(2.0 * (orders - done) - 8, withinPercentage(20));
      }
      ticker.advance(Duration.ofSeconds(8));

      log.end(8, done > 0);
    }
    assertThat(log.report().noSpare()).isZero();
    ticker.advance(Duration.ofMinutes(2));
    assertThat(
            Recovery.of(
                new Recovery.Counts(5, 2, 0, Optional.of(1L)),
                GroupSample.NONE,
                List.of(log.report()),
                "",
                List.of()))
        .extracting(Recovery::backlog, Recovery::noSpare, Recovery::secondsLeft)
        .containsExactly(6L, 2L, null);
  }

  @Test
  void theLongestQueueDelaysTheEnd() {
    List<RecoveryReport> reports =
        List.of(
            new RecoveryReport("a", 8, 8, 52, 0, 0, 1, 0, 0, 0),
            new RecoveryReport("b", 8, 8, 12, 0, 0, 1, 0, 0, 0));
    Recovery.Counts counts = new Recovery.Counts(0, 0, 0, Optional.of(80L));
    assertThat(Recovery.of(counts, GroupSample.NONE, reports, "", List.of()).secondsLeft())
        .isEqualTo(50);
  }

  private static RecoveryReport part(String id, long saved, int beganHoursAgo, int endedHoursAgo) {
    long hour = TimeUnit.HOURS.toMillis(1);
    return new RecoveryReport(
        id, 8, 0, 0, 0, 0, 0, saved, beganHoursAgo * hour, endedHoursAgo * hour);
  }

  @Test
  void theSavingIsThatOfTheLatestRecoveryAlone() {
    List<RecoveryReport> reports =
        List.of(
            part("", 0, 0, 0),
            part("earlier", 100, 12, 11),
            part("first", 20, 10, 9),
            part("last", 4, 9, 3));
    Recovery.Counts counts = new Recovery.Counts(0, 0, 0, Optional.empty());
    assertThat(Recovery.of(counts, GroupSample.NONE, reports, "", List.of()).savedBytes())
        .isEqualTo(24);
  }
}
