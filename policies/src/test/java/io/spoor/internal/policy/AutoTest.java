package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Objective auto: single choices for given loads, and whole recoveries on the simulator. */
class AutoTest {
  private static final RepairPolicy POLICY = new RepairPolicy();
  private static final RepairCase REPAIR =
      RepairCase.of(EcPolicy.parse("RS-6-3").code(), List.of(0), List.of());
  private static final Goal AUTO = goal(Objective.AUTO, 15);
  private static final Racks THREE =
      new Racks(
          IntStream.range(0, 9).boxed().collect(Collectors.toMap(i -> i, i -> "/" + i % 3)), "/0");

  private static Goal goal(Objective objective, int cap) {
    return new Goal(objective, cap, true, true);
  }

  private static Map<Integer, Load> each(IntFunction<Load> load) {
    return IntStream.range(Step.REBUILDER, 16)
        .boxed()
        .collect(Collectors.toMap(i -> i, load::apply));
  }

  private static Loads loads(IntFunction<Load> disk, IntFunction<Load> link) {
    return new Loads(each(disk), each(link), each(link), Load.NONE, 0);
  }

  private static Route route(Goal goal, Loads loads) {
    return POLICY.choose(REPAIR, goal, Racks.NONE, loads).route();
  }

  @Test
  void whereNothingIsTheLimitItSendsTheFewestBytes() {
    Loads fast =
        new Loads(
            each(i -> new Load(0.1, 0.1)),
            Map.of(),
            each(i -> new Load(0, 0.1)),
            new Load(0, 0.1),
            1);
    for (Racks racks : List.of(Racks.NONE, THREE)) {
      for (Loads loads : List.of(Loads.NONE, fast)) {
        assertThat(POLICY.choose(REPAIR, AUTO, racks, loads).describe())
            .isEqualTo(POLICY.choose(REPAIR, Goal.DEFAULT, racks).describe());
      }
    }
  }

  @Test
  void slowDisksCostAHelperButNeverTheSpare() {
    Loads loads = loads(i -> new Load(i == 4 ? 30 : i == 7 ? 25 : 20, 1), i -> new Load(0, 0.1));
    assertThat(route(AUTO, loads).helpers()).containsExactlyInAnyOrder(1, 2, 3, 5, 6, 7, 8);
    assertThat(route(AUTO, loads).isRelayed()).isFalse();
    for (Goal unverified :
        List.of(new Goal(Objective.AUTO, 15, false, true), goal(Objective.DISK, 15))) {
      assertThat(route(unverified, loads).helpers()).containsExactlyInAnyOrder(1, 2, 3, 5, 6, 8);
    }
    for (Objective capped : List.of(Objective.TRAFFIC, Objective.TIME)) {
      assertThat(route(goal(capped, 7), loads).helpers())
          .containsExactlyInAnyOrder(1, 2, 3, 5, 6, 7, 8);
      assertThat(route(goal(capped, 15), loads).helpers()).hasSize(8);
    }
  }

  @Test
  void storedChecksumsSaveThatHelpersReadWhereDisksAreTheLimit() {
    Loads disks = loads(i -> new Load(i == 4 ? 30 : i == 7 ? 25 : 20, 1), i -> new Load(0, 0.1));
    for (Goal goal :
        List.of(
            byChecksums(Objective.AUTO, 15),
            byChecksums(Objective.DISK, 15),
            byChecksums(Objective.TRAFFIC, 6))) {
      Choice choice = POLICY.choose(REPAIR, goal, Racks.NONE, disks);
      assertThat(choice.readers()).containsExactlyInAnyOrder(1, 2, 3, 5, 6, 8);
      assertThat(choice.route().helpers()).hasSize(7).endsWith(7);
    }
    Loads links = loads(i -> new Load(0, 0.1), i -> new Load(100, 1));
    assertThat(POLICY.choose(REPAIR, byChecksums(Objective.AUTO, 15), Racks.NONE, links).readers())
        .hasSize(8);
    assertThat(cluster("disks", 12).run(200, byChecksums(Objective.AUTO, 15)))
        .isLessThan(cluster("disks", 12).run(200, null));
  }

  private static Goal byChecksums(Objective objective, int cap) {
    return new Goal(objective, cap, true, true, true);
  }

  @Test
  void fullLinksTakeEveryHelperAndOneFullLinkTakesRelays() {
    Route even = route(AUTO, loads(i -> new Load(0, 0.1), i -> new Load(100, 1)));
    assertThat(even.helpers()).hasSize(8);
    assertThat(even.isRelayed()).isFalse();
    Route relayed =
        route(AUTO, loads(i -> Load.NONE, i -> new Load(i == Step.REBUILDER ? 100 : 10, 1)));
    assertThat(relayed.bits((from, to) -> to == Step.REBUILDER)).isEqualTo(8);
    assertThat(route(AUTO.direct(), loads(i -> Load.NONE, i -> new Load(0, 1))).isRelayed())
        .isFalse();
  }

  @Test
  void aHelperWithASlowLinkIsLeftOut() {
    assertThat(route(AUTO, loads(i -> Load.NONE, i -> new Load(0, i == 5 ? 20 : 1))).helpers())
        .hasSize(7)
        .doesNotContain(5);
  }

  @Test
  void aFullUplinkTakesInOneBlock() {
    Route route =
        POLICY
            .choose(
                REPAIR, AUTO, THREE, new Loads(Map.of(), Map.of(), Map.of(), new Load(10, 1), 0))
            .route();
    assertThat(route.bits((from, to) -> THREE.of(to).equals("/0") && !THREE.of(from).equals("/0")))
        .isEqualTo(8);
    assertThat(THREE.crossBits(route)).isEqualTo(16);
    assertThat(route.bits()).isBetween(38.0, 41.0);
  }

  @Test
  void rebuildersThatHearTheSameLoadsLeaveOutDifferentHelpers() {
    Loads loads = loads(i -> new Load(20, 1), i -> Load.NONE);
    Random random = new Random(1);
    Set<Set<Integer>> chosen = new HashSet<>();
    IntStream.range(0, 60)
        .forEach(i -> chosen.add(Set.copyOf(route(AUTO, loads.blurred(random)).helpers())));
    assertThat(chosen).hasSize(8);
  }

  @Property(seed = "1", tries = 300)
  void anyLoadsKeepASpareAndCostNoMoreThanStock(@ForAll Random random) {
    EcPolicy policy = EcPolicy.parse(List.of("RS-3-2", "RS-6-3", "RS-10-4").get(random.nextInt(3)));
    List<Integer> all =
        new ArrayList<>(IntStream.range(0, policy.code().length()).boxed().toList());
    Collections.shuffle(all, random);
    int lost = 1 + random.nextInt(2);
    int count = 1 + random.nextInt(6);
    Racks racks =
        new Racks(all.stream().collect(Collectors.toMap(i -> i, i -> "/" + i % count)), "/0");
    Task task =
        new Task(
            policy,
            (policy.data() << 20) + random.nextInt(40 << 20),
            all.subList(0, lost),
            all.subList(lost + random.nextInt(policy.parity() - lost + 1), all.size()),
            racks);
    IntFunction<Load> any =
        i -> new Load(random.nextInt(3) * random.nextDouble(), Math.pow(random.nextDouble(), 4));
    Loads loads = new Loads(each(any), each(any), each(any), any.apply(0), 0);
    long to = random.nextBoolean() ? task.end() : 1 << 20;
    TaskPlan plan =
        TaskPlan.of(
                POLICY,
                task,
                0,
                to,
                random.nextBoolean() ? AUTO : byChecksums(Objective.AUTO, 15),
                loads)
            .orElseThrow();
    assertThat(plan.networkBytes())
        .isLessThan(task.stockNetworkBytes(0) - task.stockNetworkBytes(to));
    assertThat(plan.legs().get(plan.legs().size() - 1).to()).isEqualTo(to);
    for (Leg leg : plan.legs()) {
      RepairCase repair = task.at(leg.from()).orElseThrow();
      assertThat(leg.choice().hasSpare()).isEqualTo(repair.helpers().size() > repair.needed());
      assertThat(leg.choice().route().bits()).isLessThanOrEqualTo(8 * repair.needed());
      assertThat(leg.choice().route().steps(Step.REBUILDER)).allMatch(step -> step.height() <= 4);
    }
  }

  private static Simulator cluster(String hardware, int nodes) {
    return new Simulator(
        nodes,
        hardware.equals("uplinks") ? 3 : 1,
        node ->
            hardware.equals("links") ? 5 : hardware.equals("straggler") && node == 1 ? 1 / 3.0 : 1,
        hardware.equals("disks") ? 2.6 : 1.04,
        1.04);
  }

  /** The times are the simulator's, not the clock's. */
  @ParameterizedTest
  @CsvSource({
    "disks, 12, 200, 0.9",
    "even, 12, 200, 1.1",
    "links, 12, 200, 1.9",
    "straggler, 12, 200, 1.9",
    "uplinks, 12, 200, 3.3",
    "disks, 1000, 2000, 1",
    "links, 1000, 2000, 2"
  })
  void aDeadNodeComesBackAboutAsFastAsUnderTheBestFixedObjective(
      String hardware, int nodes, int blocks, double speed) {
    Simulator cluster = cluster(hardware, nodes);
    double auto = cluster.run(blocks, AUTO);
    assertThat(cluster(hardware, nodes).run(blocks, null) / auto).isGreaterThan(speed);
    for (Objective fixed : List.of(Objective.TRAFFIC, Objective.TIME)) {
      assertThat(auto)
          .as("against %s", fixed)
          .isLessThan(1.05 * cluster(hardware, nodes).run(blocks, goal(fixed, 15)));
    }
    assertThat(cluster.bits / blocks).isLessThan(44);
    if (hardware.equals("disks") && nodes == 12) {
      DoubleSummaryStatistics reads = Arrays.stream(cluster.handled, 1, nodes).summaryStatistics();
      assertThat(reads.getMax()).isLessThan(1.05 * reads.getAverage());
    }
  }
}
