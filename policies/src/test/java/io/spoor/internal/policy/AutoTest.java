package io.spoor.internal.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Random;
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
  private static final Goal AUTO = Goal.of(Objective.AUTO);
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

  private static List<Integer> readers(Goal goal, Loads loads) {
    return POLICY.choose(REPAIR, goal, Racks.NONE, loads).readers();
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
            .isEqualTo(POLICY.choose(REPAIR, Goal.of(Objective.TRAFFIC), racks).describe());
      }
    }
  }

  @Test
  void slowDisksCostAReadButNeverTheCheck() {
    Loads disks = loads(i -> new Load(i == 4 ? 30 : i == 7 ? 25 : 20, 1), i -> new Load(0, 0.1));
    for (Goal goal : List.of(AUTO, goal(Objective.DISK, 15), goal(Objective.TRAFFIC, 6))) {
      Choice choice = POLICY.choose(REPAIR, goal, Racks.NONE, disks);
      assertThat(choice.readers()).containsExactlyInAnyOrder(1, 2, 3, 5, 6, 8);
      assertThat(choice.route().helpers()).hasSize(8).endsWith(4, 7);
    }
    assertThat(route(AUTO.unverified(), disks).helpers())
        .containsExactlyInAnyOrder(1, 2, 3, 5, 6, 8);
    for (Objective capped : List.of(Objective.TRAFFIC, Objective.TIME)) {
      assertThat(readers(goal(capped, 7), disks)).containsExactlyInAnyOrder(1, 2, 3, 5, 6, 7, 8);
      assertThat(readers(goal(capped, 15), disks)).hasSize(8);
    }
    Loads links = loads(i -> new Load(0, 0.1), i -> new Load(100, 1));
    assertThat(POLICY.choose(REPAIR, AUTO, Racks.NONE, links).readers()).hasSize(8);
    assertThat(cluster("disks", 12).run(200, AUTO)).isLessThan(cluster("disks", 12).run(200, null));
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
    assertThat(readers(AUTO, loads(i -> Load.NONE, i -> new Load(0, i == 5 ? 20 : 1))))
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
    TaskPlan plan = TaskPlan.of(POLICY, task, 0, to, AUTO, loads).orElseThrow();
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
    "disks, 12, 200, 1.05, 48, DISK",
    "even, 12, 200, 1.05, 48, DISK",
    "links, 12, 200, 1.9, 34, TIME",
    "straggler, 12, 200, 1.85, 48, DISK",
    "uplinks, 12, 200, 3.3, 48, TIME",
    "disks, 1000, 2000, 1, 48, DISK",
    "links, 1000, 2000, 2, 44, TIME"
  })
  void aDeadNodeComesBackAboutAsFastAsUnderTheBestFixedObjective(
      String hardware, int nodes, int blocks, double speed, int bits, Objective best) {
    Simulator cluster = cluster(hardware, nodes);
    double auto = cluster.run(blocks, AUTO);
    assertThat(cluster(hardware, nodes).run(blocks, null) / auto).isGreaterThan(speed);
    // With two blocks for each DataNode, all tasks begin before anything has been measured.
    assertThat(auto)
        .isLessThan(
            (nodes == 12 ? 1.05 : 1.12) * cluster(hardware, nodes).run(blocks, Goal.of(best)));
    assertThat(cluster.bits / blocks).isLessThan(bits);
    if (hardware.equals("disks") && nodes == 12) {
      DoubleSummaryStatistics reads = Arrays.stream(cluster.handled, 1, nodes).summaryStatistics();
      assertThat(reads.getMax()).isLessThan(1.05 * reads.getAverage());
    }
  }
}
