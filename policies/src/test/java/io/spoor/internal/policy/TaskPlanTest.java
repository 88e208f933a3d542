package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** The arithmetic behind "never more traffic than stock", against counts made the slow way. */
class TaskPlanTest {
  private static final RepairPolicy POLICY = new RepairPolicy();
  private static final EcPolicy RS_6_3 = EcPolicy.parse("RS-6-3");
  private static final int MIB = 1 << 20;

  private static Goal goal(Objective objective) {
    return new Goal(objective, 15, true, true);
  }

  private static Task task(long groupLength, int lost, int sources, Racks racks) {
    List<Integer> others =
        IntStream.range(0, 9).filter(i -> i != lost).limit(sources).boxed().toList();
    return new Task(RS_6_3, groupLength, List.of(lost), others, racks);
  }

  private static Racks racks(int blocks, int count) {
    return new Racks(
        IntStream.range(0, blocks).boxed().collect(Collectors.toMap(i -> i, i -> "/" + i % count)),
        "/0");
  }

  @Property(seed = "1", tries = 300)
  void noRouteSendsMoreBitsThanStockAndALegCountsEveryChunk(@ForAll Random random) {
    EcPolicy policy =
        EcPolicy.parse(List.of("RS-3-2", "RS-6-3", "RS-10-4", "BRS-10-5").get(random.nextInt(4)));
    int blocks = policy.data() + policy.parity();
    List<Integer> shuffled = new ArrayList<>(IntStream.range(0, blocks).boxed().toList());
    Collections.shuffle(shuffled, random);
    int lost = 1 + random.nextInt(2);
    int away = lost + random.nextInt(policy.parity() - lost + 1);
    RepairCase repair =
        RepairCase.of(policy.code(), shuffled.subList(0, lost), shuffled.subList(lost, away));
    Objective objective = Objective.values()[random.nextInt(Objective.values().length)];
    Choice choice = POLICY.choose(repair, goal(objective), racks(blocks, 1 + random.nextInt(5)));
    Route route = choice.route();
    assertThat(route.bits()).isLessThanOrEqualTo(8 * policy.data());
    assertThat(route.steps(Step.REBUILDER)).hasSizeLessThanOrEqualTo(Route.MAX_PHASES);

    int length = 1 + random.nextInt(30 * Leg.CHUNK);
    long bytes = 0;
    for (int helper : route.helpers()) {
      List<Step> steps = route.steps(helper);
      Set<Integer> peers = new HashSet<>(List.of(Step.REBUILDER));
      steps.forEach(step -> peers.add(step.output().party()));
      bytes += 1400L * peers.size();
      for (int chunk = 0; chunk * Leg.CHUNK < length; chunk++) {
        int padded = Fingerprint.padded(Math.min(Leg.CHUNK, length - chunk * Leg.CHUNK));
        bytes += 27 + padded / 8 * steps.get(chunk % steps.size()).output().totalBits();
      }
    }
    assertThat(new Leg(1000, 1000 + length, choice).networkBytes()).isEqualTo(bytes);
  }

  @Test
  void twoLossesAreRelayedAsOftenAsTheSavingPays() {
    RepairCase repair = RepairCase.of(EcPolicy.parse("BRS-10-4").code(), List.of(0, 1), List.of());
    for (RepairCase each :
        List.of(repair, RepairCase.of(RS_6_3.code(), List.of(0, 1), List.of()))) {
      Choice choice = POLICY.choose(each, goal(Objective.TIME), Racks.NONE);
      int helpers = choice.route().helpers().size();
      int direct = choice.plan().bits();
      int phases = choice.route().steps(Step.REBUILDER).size();
      // In one turn of each helper, its own projection is saved and 16 bits are added.
      double turn = (double) helpers * (direct + 16) - direct;
      assertThat(choice.route().bits())
          .isCloseTo((turn + (phases - helpers) * direct) / phases, within(1e-9));
      if (phases > helpers) {
        assertThat((turn + (phases - 1 - helpers) * direct) / (phases - 1))
            .isGreaterThan(8 * each.needed());
      }
    }
  }

  @Test
  void racksMergeAtTheirBusiestHelper() {
    Racks racks = racks(9, 3);
    Choice choice =
        POLICY.choose(
            RepairCase.of(RS_6_3.code(), List.of(0), List.of()), Goal.of(Objective.TRAFFIC), racks);
    Map<String, Integer> most = new HashMap<>();
    choice.plan().projections().forEach(p -> most.merge(racks.of(p.helper()), p.bits(), Math::max));
    assertThat(racks.crossBits(choice.route())).isEqualTo(16);
    assertThat(choice.route().bits())
        .isEqualTo(choice.plan().bits() + 16 - most.get("/1") - most.get("/2"))
        .isLessThan(42);
    assertThat(racks.away(List.of(0, 1, 2, 5))).containsExactly(List.of(2, 5), List.of(1));
  }

  @Test
  void stockReadsTheFirstSourcesToTheirEnds() {
    Task task = task(8 * MIB + MIB / 2, 8, 8, Racks.NONE);
    assertThat(task.stockReads(MIB / 2))
        .containsExactly(3L * MIB / 2, 3L * MIB / 2, 1L * MIB, MIB / 2L, MIB / 2L, MIB / 2L);
    assertThat(task.stockBytes(MIB)).isEqualTo(5L * MIB / 2);
    assertThat(task.stockNetworkBytes(MIB)).isEqualTo(5L * MIB / 2 * 129 / 128 + 3 * 900);
    assertThat(
            TaskPlan.of(POLICY, task, MIB, Goal.of(Objective.TRAFFIC))
                .orElseThrow()
                .diskBytes(task))
        .isEqualTo(5L * MIB / 2 + 4L * MIB / 2);
    Task ended = new Task(RS_6_3, 8 * MIB, List.of(4, 8), List.of(0, 1, 2, 3, 5, 6), Racks.NONE);
    assertThat(ended.at(MIB - 1).orElseThrow().lost()).containsExactly(4, 8);
    assertThat(ended.at(MIB).orElseThrow().lost()).containsExactly(8);
    assertThat(ended.at(2 * MIB)).isEmpty();
    assertThat(task(6 * MIB, 0, 5, Racks.NONE).at(0)).isEmpty();
  }

  @Test
  void aTaskIsTakenOnlyForFewerBitsOrRelaysOrASpare() {
    Task bare = task(60 * MIB, 0, 6, Racks.NONE);
    assertThat(TaskPlan.of(POLICY, bare, MIB, Goal.of(Objective.TRAFFIC))).isEmpty();
    assertThat(
            TaskPlan.of(POLICY, bare, 0, goal(Objective.TIME))
                .orElseThrow()
                .legs()
                .get(0)
                .choice()
                .route()
                .isRelayed())
        .isTrue();
    Goal unverified = new Goal(Objective.TRAFFIC, 15, false, true);
    assertThat(TaskPlan.of(POLICY, task(60 * MIB, 0, 7, Racks.NONE), MIB, unverified)).isPresent();
    Task threeLost =
        new Task(
            EcPolicy.parse("RS-10-4"),
            100 * MIB,
            List.of(0, 5, 13),
            List.of(1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12),
            Racks.NONE);
    assertThat(TaskPlan.of(POLICY, threeLost, 0, unverified)).isEmpty();
    assertThat(
            TaskPlan.of(POLICY, threeLost, 0, Goal.of(Objective.TRAFFIC))
                .orElseThrow()
                .legs()
                .get(0)
                .choice()
                .hasSpare())
        .isTrue();
  }

  @Test
  void fewerChunksThanHelpersAreNotDealt() {
    for (int missing = 0; missing < 2; missing++) {
      long from = 2 * MIB - 8 * Leg.CHUNK + missing;
      TaskPlan plan =
          TaskPlan.of(POLICY, task(12 * MIB, 0, 8, Racks.NONE), from, goal(Objective.TIME))
              .orElseThrow();
      assertThat(plan.legs().get(0).choice().route().isRelayed()).isEqualTo(missing == 0);
    }
  }

  @Test
  void aSurveyCoversEveryCase() {
    List<Survey> rows = new ArrayList<>();
    List<Double> shares = new ArrayList<>();
    Survey.each(EcPolicy.parse("RS-3-2").code(), rows::add, shares::add);
    assertThat(shares).hasSize(5).isSorted().endsWith(1.0);
    assertThat(rows)
        .containsExactly(
            new Survey(1, 0, 17.2, 18), new Survey(1, 1, 24, 24), new Survey(2, 0, 24, 24));
    assertThat(Survey.cases(RS_6_3.code(), 2, 1).distinct()).hasSize(36 * 7);
    assertThat(Subsets.of(List.of(1, 2), 3)).isEmpty();
  }

  @Test
  void wideCodesShareBitsBetweenLossesUntilWholeBlocksAreCheaper() {
    ReedSolomonCode code = CodeFamily.RS.code(127, 128);
    assertThat(WidePolicy.plan(RepairCase.of(code, List.of(0), List.of())).bits()).isEqualTo(254);
    assertThat(WidePolicy.plan(RepairCase.of(code, List.of(0, 1), List.of())).bits())
        .isBetween(254, 1016);
    assertThat(
            WidePolicy.plan(RepairCase.of(CodeFamily.RS.code(20, 4), List.of(0, 1), List.of()))
                .bits())
        .isEqualTo(160);
    assertThat(WidePolicy.plan(RepairCase.of(RS_6_3.code(), List.of(3), List.of())).bits())
        .isEqualTo(32);
  }

  @Test
  void objectivesAreReadInAnyCase() {
    for (Objective objective : Objective.values()) {
      assertThat(Objective.parse(" " + objective.toString().toUpperCase(Locale.ROOT)))
          .isEqualTo(objective);
    }
    assertThatIllegalArgumentException().isThrownBy(() -> Objective.parse("speed"));
  }
}
