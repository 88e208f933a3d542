package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.auto.LoadReport;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rebuilds from k whole blocks, which a spare's stored checksums verify. */
class ChecksumCheckTest extends RebuildFixture {
  private static final Map<Metric, Integer> VERIFIED =
      Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1);

  @BeforeEach
  void readTheLeast() {
    set("objective", "disk");
  }

  @ParameterizedTest
  @CsvSource({"6, 3, 1, 6", "6, 3, 2, 6", "3, 2, 1, 3", "10, 4, 3, 10"})
  void itReadsOnlyWhatStockDoes(int data, int parity, int losses, int reads) throws IOException {
    helpers.close();
    helpers = new FakeHelpers(data, parity, CHUNK, (long) data * BLOCK);
    assertThat(run(order(List.of(1, data, 0).subList(0, losses)))).isEqualTo(BLOCK);
    assertCounts(VERIFIED);
    assertThat(helpers.read).hasSize(reads);
  }

  @ParameterizedTest
  @ValueSource(longs = {8 * CHUNK, 8 * CHUNK - 5, 29 * CHUNK + 77, 100 * CHUNK + 1})
  void shortGroups(long length) throws IOException {
    helpers.close();
    helpers = new FakeHelpers(6, 3, 8 * CHUNK, length);
    assertThat(run(order(List.of(0)))).isEqualTo(helpers.length(0));
    assertCounts(VERIFIED);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8})
  void aWrongBlockAtAnyIndexIsLeftOut(int wrong) throws IOException {
    // The others are so busy that the wrong one is among those chosen.
    IntStream.range(0, 9)
        .filter(i -> i != wrong)
        .forEach(i -> helpers.loads.put(i, new LoadReport(1 << 30, 1e-6, 0, 0, 0)));
    spoil(wrong, 3 * CHUNK + 5);
    assertThat(run(order(List.of((wrong + 4) % 9)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(
            Metric.TASKS_DIRECT,
            1,
            Metric.TASKS_VERIFIED,
            1,
            Metric.VERIFICATION_FAILURES,
            1,
            Metric.WRONG_HELPERS,
            1));
    assertThat(trusted).hasSize(7).doesNotContain(wrong);
  }

  @Test
  void withOneSpareAWrongBlockStopsTheTask() {
    spoil(4, CHUNK);
    assertThatThrownBy(() -> run(order(List.of(1), 8)))
        .hasMessageContaining("contradict each other near offset 65536");
  }

  @Test
  void relaysPassTheSharesOnAndTheirOwnErrorsShow() throws IOException {
    rack = index -> "/rack" + index % 3;
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(Map.of(Metric.TASKS_RELAYED, 1, Metric.TASKS_VERIFIED, 1));
    assertThat(helpers.read).hasSize(6);
    helpers.miscomputesAsRelay.addAll(List.of(0, 3, 6));
    assertThat(run(order(List.of(1), 8))).isEqualTo(BLOCK);
    assertThat(count(Metric.VERIFICATION_FAILURES)).isOne();
  }

  @Test
  void aSpareWithDamagedChecksumsGivesWayToAnother() throws IOException {
    helpers.loads.put(8, new LoadReport(1 << 30, 1e-6, 0, 0, 0));
    IntStream.range(0, 7).forEach(i -> helpers.loads.put(i, new LoadReport(0, 1e-6, 0, 0, 0)));
    helpers.loads.put(7, new LoadReport(1 << 24, 1e-6, 0, 0, 0));
    helpers.damagedChecksums.add(7);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(
        Map.of(
            Metric.TASKS_DIRECT,
            1,
            Metric.TASKS_VERIFIED,
            1,
            Metric.VERIFICATION_FAILURES,
            1,
            Metric.HELPER_FAILURES,
            1));
  }

  @Test
  void ifItWasTheOnlySpareTheRebuildGoesOnAsStocks() throws IOException {
    IntStream.range(0, 8)
        .forEach(i -> helpers.loads.put(i, new LoadReport(i == 7 ? 1 << 30 : 0, 1e-6, 0, 0, 0)));
    helpers.damagedChecksums.add(7);
    assertThat(run(order(List.of(1), 8))).isZero();
    assertCounts(
        Map.of(
            Metric.STOCK_MID_TASK,
            1,
            Metric.TASKS_UNVERIFIED,
            1,
            Metric.VERIFICATION_FAILURES,
            1,
            Metric.HELPER_FAILURES,
            1));
    assertThat(trusted).containsExactly(0, 2, 3, 4, 5, 6);
  }
}
