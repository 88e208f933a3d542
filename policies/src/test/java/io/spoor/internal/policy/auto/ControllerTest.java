package io.spoor.internal.policy.auto;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Choice;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import io.spoor.internal.policy.Objective;
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.RepairPolicy;
import io.spoor.internal.policy.Task;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.DoubleSupplier;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From the times of flows to limits, loads and plans. The times are given, not measured. */
class ControllerTest {
  private static final long SECOND = 1_000_000_000;
  private static final int MIB = 1 << 20;
  private static final RepairPolicy POLICY = new RepairPolicy();
  private static final Goal AUTO = Goal.of(Objective.AUTO);
  private static final LoadReport IDLE = new LoadReport(0, 0, 0, 0, 0);
  private static final Task FOUR = task("RS-4-1", MIB, List.of(0));

  private long now;
  private final LoadEstimator estimator = new LoadEstimator(() -> now, 1);

  private static Task task(String name, long block, List<Integer> lost) {
    EcPolicy policy = EcPolicy.parse(name);
    List<Integer> sources =
        IntStream.range(0, policy.code().length()).boxed().filter(i -> !lost.contains(i)).toList();
    return new Task(policy, policy.data() * block, lost, sources, Racks.NONE);
  }

  private static <T> Map<Integer, T> each(List<Integer> helpers, IntFunction<T> value) {
    return helpers.stream().collect(Collectors.toMap(i -> i, value::apply));
  }

  /** A flow of ten seconds, with the seconds waited for each helper, and of each one's disk. */
  private static FlowTimes flow(long processor, String waited, String disks, Integer... far) {
    return new FlowTimes(
        new Leg(0, MIB, POLICY.choose(FOUR.at(0).orElseThrow(), AUTO, Racks.NONE)),
        10 * SECOND,
        processor,
        each(
            FOUR.sources(),
            i ->
                new FlowTimes.Helper(
                    "node" + i,
                    List.of(far).contains(i),
                    SECOND * Long.parseLong(waited.split(" ")[i - 1]),
                    new WorkReport(SECOND * Long.parseLong(disks.split(" ")[i - 1]), SECOND / 10))),
        4 * MIB,
        2 * MIB,
        false);
  }

  private Holdup learn(String waited, String disks, Integer... far) {
    return estimator.learn(flow(0, waited, disks, far));
  }

  private static Queues queues(
      List<Integer> helpers, IntFunction<LoadReport> report, long toReceive) {
    return new Queues(each(helpers, i -> "node" + i), each(helpers, report), toReceive, 0);
  }

  private Loads loads(IntFunction<LoadReport> report) {
    return estimator.loads(queues(FOUR.sources(), report, 0), List.of(), MIB);
  }

  @ParameterizedTest
  @CsvSource({
    "1 1 0 1, 0 0 0 0, REBUILDER",
    "5 2 1 1, 8 9 7 9, DISKS",
    "0 0 9 0, 2 3 9 2, SLOW_NODE",
    "3 2 2 2, 1 1 1 1, LINKS",
    "4 1 3 1, 1 1 1 1, LINKS",
    "1 0 5 3, 1 1 1 1, UPLINKS"
  })
  void theLimitIsNamed(String waited, String disks, Limit limit) {
    assertThat(learn(waited, disks, 3, 4))
        .isEqualTo(
            new Holdup(
                limit, Optional.of("node3").filter(node -> limit == Limit.SLOW_NODE), 10 * SECOND));
    assertThat(estimator.linkByteTime() * MIB)
        .isCloseTo(limit == Limit.LINKS ? 2.5 : 0, within(1e-9));
    assertThat(loads(i -> IDLE).uplink().own())
        .isCloseTo(limit == Limit.UPLINKS ? 5 : 0, within(1e-9));
  }

  @Test
  void waitingForAProcessorIsNotPutDownToTheLinkOrTheDisks() {
    assertThat(estimator.learn(flow(6 * SECOND, "3 2 2 2", "1 1 1 1")).limit())
        .isEqualTo(Limit.REBUILDER);
    Loads loads = loads(i -> new LoadReport(0, 20.0 / MIB, 0, 0, 0));
    assertThat(loads.receiving().get(Step.REBUILDER).own()).isZero();
    assertThat(loads.disks().get(1).own()).isLessThan(loads.floor());
    estimator.learn(flow(SECOND / 10, "3 2 2 2", "9 9 9 9"));
    assertThat(loads.disks().get(1).own()).isGreaterThan(loads(i -> IDLE).floor());
  }

  @Test
  void linksCountForLessWhileFlowsWaitForDisks() {
    LoadReport report = new LoadReport(0, 1.0 / MIB, 0, 0, 1.0 / MIB);
    IntStream.range(0, 20).forEach(i -> learn("5 2 1 1", "8 9 7 9"));
    assertThat(loads(i -> report).sending().get(1).own()).isLessThan(0.1);
    IntStream.range(0, 50).forEach(i -> learn("3 3 2 2", "0 0 0 0"));
    assertThat(loads(i -> report).sending().get(1).own()).isCloseTo(1, within(0.05));
  }

  @Test
  void aHelperIsSlowOnlyIfItIsLateAgainAndAgain() {
    assertThat(learn("0 9 0 0", "0 0 0 0").slowNode()).isEmpty();
    assertThat(loads(i -> IDLE).sending().get(2)).isEqualTo(loads(i -> IDLE).sending().get(1));
    assertThat(learn("0 9 0 0", "0 0 0 0").slowNode()).contains("node2");
    assertThat(loads(i -> IDLE).sending().get(2).own()).isCloseTo(9, within(1e-9));
    learn("3 2 2 2", "0 0 0 0");
    assertThat(loads(i -> IDLE).sending().get(2)).isEqualTo(loads(i -> IDLE).sending().get(1));
  }

  @Test
  void aLinkThatIsNoLongerTheLimitIsForgotten() {
    learn("3 2 2 2", "0 0 0 0");
    assertThat(estimator.isNetworkSlow(4)).isTrue();
    IntStream.range(0, 10).forEach(i -> learn("1 0 0 0", "0 0 0 0"));
    assertThat(estimator.isNetworkSlow(4)).isFalse();
  }

  @Test
  void queuesCountBeforeAnySpeedIsKnown() {
    Loads cold = loads(i -> new LoadReport(i == 3 ? 50L * MIB : 0, 0, 0, 0, 0));
    assertThat(cold.disks().get(3).queued()).isGreaterThan(cold.floor());
    assertThat(cold.disks().get(2).queued() + cold.disks().get(2).own()).isLessThan(cold.floor());
    learn("1 0 0 0", "0 0 0 0");
    Queues waiting = queues(FOUR.sources(), i -> new LoadReport(0, 0, 0, 0, 1.0 / MIB), 20 * MIB);
    assertThat(estimator.loads(waiting, List.of(), MIB).receiving().get(Step.REBUILDER))
        .isEqualTo(new Load(20, 1));
  }

  @Test
  void rebuildersThatHearTheSameQueuesLeaveOutDifferentHelpers() {
    Task task = task("RS-6-3", 128 * MIB, List.of(0));
    Queues busy = queues(task.sources(), i -> new LoadReport(2560L * MIB, 1e-8, 0, 0, 0), 0);
    Set<Integer> leftOut = new HashSet<>();
    for (int seed = 0; seed < 60; seed++) {
      Controller controller =
          new Controller(POLICY, new LoadEstimator(() -> 0, seed * 0x9E3779B97F4A7C15L));
      List<Integer> readers =
          controller.plan(task, 0, AUTO, busy).orElseThrow().legs().get(0).choice().readers();
      task.sources().stream().filter(helper -> !readers.contains(helper)).forEach(leftOut::add);
    }
    assertThat(leftOut).hasSize(8);
  }

  /**
   * Runs a task beside helpers without queues. Its flows take so long for a byte, all of it
   * waiting.
   */
  private List<Leg> runAlone(
      Task task, IntFunction<LoadReport> report, DoubleSupplier nanosForAByte, double diskShare) {
    Controller controller = new Controller(POLICY, estimator);
    List<Leg> legs = new ArrayList<>();
    for (long from = 0; from < task.end(); from = legs.get(legs.size() - 1).to()) {
      Queues queues = queues(controller.whomToAsk(task, from, AUTO), report, 0);
      for (Leg leg : controller.plan(task, from, AUTO, queues).orElseThrow().legs()) {
        long nanos = 1 + (long) (nanosForAByte.getAsDouble() * leg.length());
        List<Integer> helpers = leg.choice().route().helpers();
        now += nanos;
        controller.learn(
            new FlowTimes(
                leg,
                nanos,
                0,
                each(
                    helpers,
                    i ->
                        new FlowTimes.Helper(
                            "node" + i,
                            false,
                            nanos / helpers.size(),
                            new WorkReport((long) (diskShare * nanos), 0))),
                leg.networkBytes(),
                0,
                false));
        legs.add(leg);
      }
    }
    return legs;
  }

  /** Whatever noise makes the disks and links seem, as long as the block takes under a second. */
  @Property(seed = "1", tries = 200)
  void onAnIdleClusterItChoosesAsTrafficDoesEveryTime(@ForAll Random random) {
    Task task =
        task(
            random.nextBoolean() ? "RS-6-3" : "RS-10-4",
            (1L + random.nextInt(128)) * MIB,
            List.of(random.nextInt(9)));
    String traffic =
        POLICY.choose(task.at(0).orElseThrow(), Goal.of(Objective.TRAFFIC), Racks.NONE).describe();
    now += random.nextInt(40) * SECOND;
    List<Leg> legs =
        runAlone(
            task,
            i ->
                new LoadReport(
                    0,
                    Math.pow(10, -3 - 7 * random.nextDouble()),
                    0,
                    0,
                    Math.pow(10, -3 - 7 * random.nextDouble())),
            () -> 0.99 * random.nextDouble() * SECOND / task.end(),
            random.nextDouble());
    assertThat(legs).allSatisfy(leg -> assertThat(leg.choice().describe()).isEqualTo(traffic));
  }

  @Test
  void aLinkThatHoldsALoneTaskUpForASecondGetsRelays() {
    // Four blocks come in at 50 Mbit/s.
    List<Leg> legs = runAlone(task("RS-6-3", 32 * MIB, List.of(0)), i -> IDLE, () -> 640, 0);
    Leg relayed =
        legs.stream().filter(leg -> leg.choice().route().isRelayed()).findFirst().orElseThrow();
    assertThat(640 * relayed.from()).isBetween(SECOND, 3 * SECOND / 2);
  }

  @ParameterizedTest
  @CsvSource({"8 9 7 9, 6", "0 0 0 0, 7"})
  void theSameQueuesGetWholeBlocksOrBitsByWhatFlowsWaitFor(String disks, int readers) {
    IntStream.range(0, 30).forEach(i -> learn("3 2 2 2", disks));
    Task task = task("RS-6-3", 128 * MIB, List.of(0));
    Queues busy =
        queues(
            task.sources(),
            i -> new LoadReport(1L << 30, 2e-6, 1L << 30, 1L << 30, 2.4e-6),
            1L << 30);
    assertThat(first(task, busy).readers()).hasSize(readers);
  }

  private Choice first(Task task, Queues queues) {
    return new Controller(POLICY, estimator)
        .plan(task, 0, AUTO, queues)
        .orElseThrow()
        .legs()
        .get(0)
        .choice();
  }

  /** The helpers' books show nothing to send, since their sockets have taken it all. */
  @ParameterizedTest
  @CsvSource({"40, false", "0, true"})
  void relaysAreTakenOnlyWhileOtherLinksHaveRoom(long othersExpect, boolean relayed) {
    IntStream.range(0, 30).forEach(i -> learn("3 3 2 2", "0 0 0 0"));
    Task task = task("RS-6-3", MIB, List.of(0));
    Queues queues =
        queues(
            task.sources(), i -> new LoadReport(0, 0, 0, othersExpect * MIB, 2.5 / MIB), 60L * MIB);
    Choice choice = first(task, queues);
    assertThat(choice.route().isRelayed()).isEqualTo(relayed);
    assertThat(choice.readers()).hasSize(8);
  }

  @ParameterizedTest
  @CsvSource({"9, 1, 8, 10", "9, 128, 8, 13", "9, 1, 1, 13", "1, 1, 8, 13"})
  void busyProcessorsGetWholeBlocksForABacklogOfShortOnes(
      long processorSeconds, long blockMiB, int orders, int readers) {
    IntStream.range(0, 5)
        .forEach(i -> estimator.learn(flow(processorSeconds * SECOND, "1 0 0 0", "0 0 0 0")));
    Task task = task("RS-10-4", blockMiB * MIB, List.of(0));
    Choice choice = first(task, queues(task.sources(), i -> IDLE, orders * task.stockBytes(0)));
    assertThat(choice.readers()).hasSize(readers);
    assertThat(choice.route().helpers()).as("every spare is heard").hasSize(13);
  }
}
