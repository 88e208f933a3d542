package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RepairPolicyTest {
  private static final RepairPolicy POLICY = new RepairPolicy();

  private static RepairCase lose(String policy, Integer... lost) {
    return RepairCase.of(EcPolicy.parse(policy).code(), List.of(lost), List.of());
  }

  private static Goal goal(Objective objective, int cap) {
    return new Goal(objective, cap, true, true);
  }

  @ParameterizedTest
  @CsvSource({
    "RS-3-2,1,0,17.2",
    "RS-6-3,1,0,31.89",
    "RS-10-4,1,0,49.43",
    "RS-6-3,1,1,35.61",
    "RS-10-4,1,1,55.22",
    "RS-10-4,1,2,60.06",
    "BRS-6-3,1,0,32",
    "BRS-10-4,1,0,50",
    "BRS-10-5,1,0,48",
    "RS-6-3,2,0,45.47",
    "RS-10-4,2,0,75.90",
    "BRS-6-3,2,0,44.44",
    "BRS-10-4,2,0,69.49"
  })
  void meanBits(String policy, int lost, int busy, double bits) {
    assertThat(Survey.of(EcPolicy.parse(policy).code(), lost, busy).meanBits())
        .isCloseTo(bits, within(0.006));
  }

  /** The limits are the best figures of the project vignesh07/rs-repair. */
  @ParameterizedTest
  @CsvSource({
    "6,4,24,24",
    "8,6,35,35",
    "10,8,49,49",
    "12,10,60,60",
    "8,5,27,27",
    "9,6,33,32",
    "11,8,45,44",
    "12,9,50,49",
    "15,12,69,67",
    "8,4,18,18",
    "10,6,31,31",
    "12,8,42,42",
    "14,10,50,50",
    "16,12,57,57"
  })
  void worstNodeBits(int n, int k, int limit, int bits) {
    assertThat(Survey.of(CodeFamily.RS.code(k, n - k), 1, 0).worstBits())
        .isEqualTo(bits)
        .isLessThanOrEqualTo(limit);
  }

  @Test
  void explainsItsChoiceInOneLine() {
    assertThat(POLICY.choose(lose("rs-6-3", 0), Goal.of(Objective.TRAFFIC), Racks.NONE).describe())
        .matches(
            "d=8, catalogue, 3[12] bits from 8 helpers \\(no dearer than conventional 48, subspace s=1 49\\)");
    RepairCase wide = RepairCase.of(CodeFamily.RS.code(64, 64), List.of(0), List.of());
    assertThat(POLICY.choose(wide, Goal.of(Objective.TRAFFIC), Racks.NONE).describe())
        .startsWith("d=127, subspace s=6, 254 bits");
  }

  @ParameterizedTest
  @CsvSource({"10,80", "11,58", "12,55", "13,49"})
  void aCapTradesBitsForDiskReads(int cap, int bits) {
    Choice choice = POLICY.choose(lose("RS-10-4", 3), goal(Objective.TRAFFIC, cap), Racks.NONE);
    assertThat(choice.readers()).hasSize(cap);
    assertThat(choice.route().helpers()).hasSize(13);
    assertThat(choice.plan().bits()).isEqualTo(bits);
  }

  @Test
  void diskReadsKBlocksAndTimeLoadsNoLinkWithMoreThanOne() {
    RepairCase repair = lose("RS-10-4", 0);
    assertThat(POLICY.choose(repair, goal(Objective.DISK, 15), Racks.NONE).readers()).hasSize(10);
    Choice time = POLICY.choose(repair, goal(Objective.TIME, 15), Racks.NONE);
    assertThat(time.route().busiestLinkBits()).isEqualTo(8);
    assertThat(time.route().bits()).isCloseTo(time.plan().bits() * 12 / 13.0 + 8, within(1e-9));
    Route fromK = POLICY.choose(repair, goal(Objective.TIME, 10), Racks.NONE).route();
    assertThat(List.of(fromK.bits(), fromK.busiestLinkBits())).containsExactly(80.0, 8.0);
    Route twoLost =
        POLICY.choose(lose("BRS-10-4", 0, 1), goal(Objective.TIME, 15), Racks.NONE).route();
    assertThat(twoLost.busiestLinkBits()).isLessThan(24);
  }

  @ParameterizedTest
  @CsvSource({"RS-6-3,3", "RS-10-4,4"})
  void twoBlocksCrossRacks(String policy, int count) {
    int length = EcPolicy.parse(policy).code().length();
    Map<Integer, String> names =
        IntStream.range(0, length).boxed().collect(Collectors.toMap(i -> i, i -> "/r" + i % count));
    for (int lost = 0; lost < length; lost++) {
      Racks racks = new Racks(names, names.get(lost));
      Choice choice = POLICY.choose(lose(policy, lost), Goal.of(Objective.TRAFFIC), racks);
      assertThat(racks.crossBits(choice.route())).isEqualTo(16);
      assertThat(choice.hasSpare()).isTrue();
    }
  }

  @Test
  void shortGroupsArePlannedByRangeAndOneCellIsTakenOnlyForItsCheck() {
    EcPolicy policy = EcPolicy.parse("RS-6-3");
    Task oneCell = new Task(policy, 4000, List.of(0), List.of(6, 7, 8), Racks.NONE);
    assertThat(TaskPlan.of(POLICY, oneCell, 0, Goal.of(Objective.TRAFFIC).unverified())).isEmpty();
    assertThat(
            TaskPlan.of(POLICY, oneCell, 0, Goal.of(Objective.TRAFFIC))
                .orElseThrow()
                .diskBytes(oneCell))
        .isEqualTo(4000);

    Task partial =
        new Task(
            policy, (8 << 20) + (1 << 19), List.of(8), List.of(0, 1, 2, 3, 4, 5, 6, 7), Racks.NONE);
    List<Leg> legs =
        TaskPlan.of(POLICY, partial, 0, Goal.of(Objective.TRAFFIC)).orElseThrow().legs();
    assertThat(legs).extracting(Leg::to).containsExactly(1L << 20, 3L << 19, 2L << 20);
    assertThat(legs)
        .extracting(leg -> leg.choice().plan().repair().needed())
        .containsExactly(6, 3, 2);
  }

  @Test
  void aCaseOutsideTheCatalogueImprovesInTheBackground() {
    RepairCase repair = lose("RS-LEGACY-7-4", 2);
    try (BackgroundSearch search = new BackgroundSearch()) {
      RepairPolicy policy = new RepairPolicy(search);
      int before = policy.choose(repair, Goal.of(Objective.TRAFFIC), Racks.NONE).plan().bits();
      await().atMost(Duration.ofMinutes(1)).until(() -> !search.found().format().isEmpty());
      assertThat(policy.choose(repair, Goal.of(Objective.TRAFFIC), Racks.NONE).plan().bits())
          .isLessThan(before);
    }
  }

  @Test
  void namesAreReadAsPeopleTypeThem() {
    assertThat(EcPolicy.parse(" rs-Legacy-6-3 ")).hasToString("RS-LEGACY-6-3-1024k");
    assertThat(EcPolicy.parse("brs-10-4-64K").cellSize()).isEqualTo(65_536);
    for (String bad : List.of("XOR-2-1", "RS-6", "RS-14-3", "RS-0-3", "RS-6-3-0k", "")) {
      assertThatIllegalArgumentException().isThrownBy(() -> EcPolicy.parse(bad));
    }
  }
}
