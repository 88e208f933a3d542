package io.spoor.hdfs.internal.status;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.ipc.Notes;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import io.spoor.hdfs.internal.rebuild.RecoveryLog;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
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
              new Recovery.Counts(0, 0, 0, OptionalLong.empty()),
              GroupSample.NONE,
              List.of(log.report()),
              "disks",
              List.of(),
              0);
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
                new Recovery.Counts(5, 2, 0, OptionalLong.of(1)),
                GroupSample.NONE,
                List.of(log.report()),
                "",
                List.of(),
                0))
        .extracting(Recovery::backlog, Recovery::noSpare, Recovery::secondsLeft)
        .containsExactly(6L, 2L, null);
  }

  @Test
  void theLongestQueueDelaysTheEnd() {
    List<RecoveryReport> reports =
        List.of(
            new RecoveryReport("a", 8, 8, 52, 0, 0, 1, 0, 0, 0),
            new RecoveryReport("b", 8, 8, 12, 0, 0, 1, 0, 0, 0));
    Recovery.Counts counts = new Recovery.Counts(0, 0, 0, OptionalLong.of(80));
    assertThat(Recovery.of(counts, GroupSample.NONE, reports, "", List.of(), 0).secondsLeft())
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

  @Test
  void theSavingOfADeadDataNodeStaysAndThatOfAnEarlierRecoveryGoes() {
    long hour = TimeUnit.HOURS.toMillis(1);
    List<Notes.Part> parts =
        List.of(
            new Notes.Part("earlier", 100, 0, hour),
            new Notes.Part("dead", 20, 2 * hour, 3 * hour),
            new Notes.Part("live", 3, 3 * hour, 4 * hour),
            new Notes.Part("live", 4, 3 * hour, 9 * hour));
    assertThat(Savings.latest(parts)).extracting(Notes.Part::savedBytes).containsExactly(4L, 20L);
  }
}
