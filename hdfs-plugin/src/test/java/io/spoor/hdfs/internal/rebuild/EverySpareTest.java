package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.never;
import static org.mockito.Mockito.verify;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.internal.policy.auto.LoadReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Every live block is consulted, wherever it is and whoever reads, and heal's rules decide. */
class EverySpareTest extends RebuildFixture {
  private void shape(int data, int parity, long length) throws IOException {
    helpers.close();
    helpers = new FakeHelpers(data, parity, CHUNK, length);
  }

  private void assertExactWithout(int wrong) {
    assertThat(List.of(count(Metric.TASKS_VERIFIED), count(Metric.WRONG_HELPERS))).containsOnly(1L);
    assertThat(trusted).doesNotContain(wrong);
    assertThat(suspicions()).containsExactly(Suspect.Kind.WRONG);
  }

  private void assertRefused(Order order, String reason) {
    assertThatThrownBy(() -> run(order)).hasMessageContaining(reason);
    assertThat(List.of(count(Metric.TASKS_VERIFIED), count(Metric.WRONG_HELPERS))).containsOnly(0L);
    assertThat(suspicions()).containsExactly(Suspect.Kind.AT_RISK);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "traffic", "time", "disk"})
  void anOrderOfOnlyKSourcesIsCheckedByTheBusyOnes(String objective) throws IOException {
    set("objective", objective);
    findable.addAll(List.of(7, 8));
    spoil(2, 3 * CHUNK);
    assertThat(run(order(List.of(1), 7, 8))).isEqualTo(BLOCK);
    assertExactWithout(2);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 50_000, 70_000, 300_000})
  void aSmallFileWithZeroedParityIsRebuiltExactly(long length) throws IOException {
    set("objective", "auto");
    shape(6, 3, length);
    Arrays.fill(helpers.blocks[6], (byte) 0);
    assertThat(run(order(List.of(0)))).isEqualTo(helpers.length(0));
    assertExactWithout(6);
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "traffic", "time", "disk"})
  void aBlockThatWasRebuiltFromZeroedParityOutvotesNothing(String objective) throws IOException {
    set("objective", objective);
    set("report.wrong.helpers", true);
    Arrays.fill(helpers.blocks[6], (byte) 0);
    rebuildAsStock(0);
    assertRefused(order(List.of(8)), "cannot be located");
    verify(node, never()).reportRemoteBadBlock(any(), any());
  }

  /**
   * With 7 out of reach the rest agree, or are only k. The zeros still show that they are wrong.
   */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void zeroedParityIsNotSpreadEvenWhereNothingContradictsIt(boolean onlyK) throws IOException {
    Arrays.fill(helpers.blocks[6], (byte) 0);
    rebuildAsStock(0);
    assertRefused(onlyK ? order(List.of(8), 7, 0) : order(List.of(8), 7), "cannot be located");
  }

  @Test
  void parityThatIsRightlyZeroIsLookedIntoOnceAndPasses() throws IOException {
    // In its third chunk the data is made to fit a parity block of zeros.
    byte[] data = helpers.blocks[0].clone();
    Arrays.fill(helpers.blocks[6], 2 * CHUNK, 3 * CHUNK, (byte) 0);
    for (int index : List.of(0, 7, 8)) {
      rebuildAsStock(index);
    }
    assertThat(helpers.blocks[0]).isNotEqualTo(data);
    assertThat(run(order(List.of(1)))).isEqualTo(BLOCK);
    assertCounts(Map.of(Metric.TASKS_DIRECT, 1, Metric.TASKS_VERIFIED, 1));
    assertThat(suspicions()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"auto, 15", "traffic, 15", "time, 15", "disk, 15", "traffic, 7", "time, 6"})
  void twoWrongBlocksThatAgreeDoNotPass(String objective, int cap) throws IOException {
    set("objective", objective);
    set("max.helpers", cap);
    // The last sound block is the one that a plan would leave out.
    helpers.loads.put(7, new LoadReport(1 << 30, 1e-6, 0, 0, 0));
    spoil(1, 3 * CHUNK);
    rebuildAsStock(6);
    assertRefused(order(List.of(8)), "may have been rebuilt from a wrong one");
  }

  @Test
  void norDoTheyIfTheLastSoundBlockHasNoPlugin() throws IOException {
    helpers.shunned.add(7);
    spoil(1, 3 * CHUNK);
    rebuildAsStock(6);
    assertRefused(order(List.of(8)), "may have been rebuilt from a wrong one");
  }

  @Test
  void aSoundSpareWithoutThePluginSendsOnlyItsChecksums() throws IOException {
    helpers.shunned.add(7);
    assertThat(run(order(List.of(8)))).isEqualTo(BLOCK);
    helpers.shunned.add(6);
    assertThat(run(order(List.of(8)))).isZero();
    assertThat(count(Metric.TASKS_VERIFIED)).isEqualTo(2);
    assertThat(helpers.sentPlainly).hasValue(0);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2, 3, 4, 5, 6, 7, 8})
  void stocksReaderTakesOverBesideAWrongBlock(int wrong) throws IOException {
    helpers.diesAt.putAll(Map.of(0, 2L * CHUNK, 5, 4L * CHUNK));
    spoil(wrong, 7 * CHUNK + 9);
    assertThat(run(order(List.of(1)))).isLessThan(7 * CHUNK);
    assertThat(count(Metric.STOCK_MID_TASK)).isOne();
    assertExactWithout(wrong);
  }

  @Test
  void aRebuildWithNoLiveSpareIsCountedAndKeptInMind() throws IOException {
    assertThat(run(order(List.of(1, 2, 3)))).isZero();
    assertCounts(
        Map.of(Metric.STOCK_NO_GAIN, 1, Metric.TASKS_UNVERIFIED, 1, Metric.TASKS_WITHOUT_SPARE, 1));
    assertThat(suspicions()).containsExactly(Suspect.Kind.UNCHECKED);
    assertThat(count(Metric.UNCHECKED_GROUPS)).isOne();
  }

  @Test
  void sparesThatHaveDiedUnnoticedStopNothing() throws IOException {
    helpers.dead.addAll(List.of(0, 7));
    assertThat(run(order(List.of(1)))).isZero();
    assertThat(count(Metric.TASKS_UNVERIFIED)).isOne();
    assertThat(suspicions()).containsExactly(Suspect.Kind.UNCHECKED);
  }

  /** A block is exact, or none is written, while a sound one is left to contradict the wrong. */
  @Test
  void noSeededHistoryEndsInAWrongBlock() throws IOException {
    Random random = new Random(1);
    int refused = 0;
    for (int history = 0; history < 120; history++) {
      int data = List.of(3, 6, 10).get(history % 3);
      int parity = 2 + history % 3;
      shape(data, parity, (long) data * CHUNK * (1 + random.nextInt(3)));
      young.clear();
      helpers.shunned.add(random.nextInt(2 * data));
      set("objective", List.of("auto", "traffic", "time", "disk").get(random.nextInt(4)));
      List<Integer> indices = new ArrayList<>(IntStream.range(0, data + parity).boxed().toList());
      Collections.shuffle(indices, random);
      int wrong = indices.get(0);
      if (random.nextBoolean()) {
        spoil(wrong, random.nextInt(helpers.length(0)));
      } else {
        Arrays.fill(helpers.blocks[wrong], (byte) 0);
      }
      for (int spread : indices.subList(2, 2 + random.nextInt(parity - 1))) {
        rebuildAsStock(spread);
      }
      try {
        run(order(List.of(indices.get(1))));
      } catch (IOException e) {
        assertThat(e).hasMessageContaining("contradict each other");
        refused++;
      }
    }
    assertThat(count(Metric.TASKS_VERIFIED)).isEqualTo(120 - refused).isGreaterThan(20);
    assertThat(refused).isGreaterThan(40);
  }
}
