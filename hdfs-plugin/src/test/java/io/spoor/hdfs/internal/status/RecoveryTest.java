package io.spoor.hdfs.internal.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.rebuild.RecoveryLog;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RecoveryTest {
  private final FakeTicker ticker = new FakeTicker();
  private long saved = 1000;
  private final RecoveryLog log = new RecoveryLog(8, Duration.ofSeconds(3), () -> saved, ticker);

  /** As on busy disks, these orders write nothing until they end. */
  private final List<DoubleSupplier> running =
      IntStream.range(0, 8).<DoubleSupplier>mapToObj(i -> () -> 0 * i).toList();

  /** Eight threads take 16 s for each order, and keep in step. */
  @Test
  void theExpectedEndIsWithinAFifthFromAQuarterOfTheWayOn() {
    int orders = 800;
    IntStream.range(0, orders).forEach(i -> log.arrives(i >= 8));
    assertThat(log.report().noSpare()).isEqualTo(8);
    for (int done = 0; done < orders; done += 8) {
      running.forEach(log::starts);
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

      for (int i = 0; i < 8; i++) {
        log.ends(running.get(i), done > 0);
      }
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

  private RecoveryReport order(long saves) {
    log.arrives(true);
    log.starts(running.get(0));
    saved += saves;
    log.ends(running.get(0), true);
    return log.report();
  }

  @Test
  void aLongPauseBeginsAnotherRecovery() {
    String first = order(5).id();
    ticker.advance(Duration.ofMinutes(29));
    assertThat(order(7))
        .extracting(RecoveryReport::id, RecoveryReport::savedBytes)
        .containsExactly(first, 12L);
    ticker.advance(Duration.ofMinutes(31));
    assertThat(order(3).savedBytes()).isEqualTo(3);
    assertThat(log.report().id()).isNotEqualTo(first);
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
