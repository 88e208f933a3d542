package io.spoor.hdfs.internal.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spoor.hdfs.internal.config.FakeTicker;
import io.spoor.hdfs.internal.metrics.Limit;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.wire.LoadReport;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.WorkReport;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Load;
import io.spoor.internal.policy.Loads;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From the times of flows to limits and loads. The times are given, not measured. */
class MeasuringTest {
  private static final long SECOND = 1_000_000_000;
  private static final int MIB = 1 << 20;
  private static final List<Integer> HELPERS = List.of(1, 2, 3, 4);
  private static final Route ROUTE =
      Route.direct(
          Plan.conventional(RepairCase.of(CodeFamily.RS.code(4, 1), List.of(0), List.of())));
  private static final Map<Integer, Source> SOURCES =
      each(
          i ->
              new Source(new ExtendedBlock("pool", i), new Token<>(), FakeHelpers.node(i, "/"), 0));

  private final AtomicLong clock = new AtomicLong();
  private final Metrics metrics = new Metrics();
  private final FakeTicker ticker = new FakeTicker();
  private final LimitLog log = new LimitLog(metrics, Duration.ofSeconds(3), clock::get);
  private final LinkMeter meter = new LinkMeter(ticker);
  private final LoadEstimator estimator = new LoadEstimator(meter, log, ticker);

  private static <T> Map<Integer, T> each(IntFunction<T> value) {
    return HELPERS.stream().collect(Collectors.toMap(i -> i, value::apply));
  }

  /** A flow of ten seconds, with the seconds waited for each helper, and of each one's disk. */
  private static FlowTimes flow(String waited, String disks, Integer... far) {
    return new FlowTimes(
        10 * SECOND,
        each(i -> SECOND * Long.parseLong(waited.split(" ")[i - 1])),
        each(i -> new WorkReport(SECOND * Long.parseLong(disks.split(" ")[i - 1]), SECOND / 10)),
        Set.of(far),
        false);
  }

  private void learn(FlowTimes times) {
    estimator.learn(times, new LoadEstimator.Volume(MIB, 4 * MIB, 2 * MIB), ROUTE, SOURCES);
  }

  private Loads loads(IntFunction<LoadReport> report) {
    return estimator.loads(SOURCES, each(report), List.of(), MIB);
  }

  @ParameterizedTest
  @CsvSource({
    "1 1 0 1, 0 0 0 0, rebuilder",
    "5 2 1 1, 8 9 7 9, disks",
    "0 0 9 0, 2 3 9 2, slowNode",
    "3 2 2 2, 1 1 1 1, links",
    "4 1 3 1, 1 1 1 1, links",
    "1 0 5 3, 1 1 1 1, uplinks"
  })
  void theLimitIsNamed(String waited, String disks, String limit) {
    learn(flow(waited, disks, 3, 4));
    assertThat(log.recent()).containsEntry(limit, 10.0);
    assertThat(log.slowNodes().keySet())
        .isEqualTo(limit.equals("slowNode") ? Set.of("127.0.0.1:3") : Set.of());
    Loads loads = loads(i -> new LoadReport(0, 0, 0, 0, 0));
    assertThat(loads.receiving().get(Step.REBUILDER).own())
        .isCloseTo(limit.equals("links") ? 2.5 : 0, within(1e-9));
    assertThat(loads.uplink().own()).isCloseTo(limit.equals("uplinks") ? 5 : 0, within(1e-9));
  }

  @Test
  void waitingForAHelperThatCannotReportIsNotPutDownToTheLink() {
    FlowTimes times =
        new FlowTimes(10 * SECOND, each(i -> i == 2 ? 9 * SECOND : 0), Map.of(), Set.of(), false);
    assertThat(times.showsNetwork()).isFalse();
  }

  @Test
  void waitingForAProcessorIsNotPutDownToTheLinkOrTheDisks() {
    learn(flow("3 2 2 2", "1 1 1 1").awake(6 * SECOND));
    assertThat(log.recent()).containsEntry("rebuilder", 10.0);
    Loads loads = loads(i -> new LoadReport(0, 20.0 / MIB, 0, 0, 0));
    assertThat(loads.receiving().get(Step.REBUILDER).own()).isZero();
    assertThat(loads.disks().get(1).own()).isLessThan(loads.floor());
    learn(flow("3 2 2 2", "9 9 9 9").awake(SECOND / 10));
    assertThat(loads.disks().get(1).own())
        .isGreaterThan(loads(i -> new LoadReport(0, 0, 0, 0, 0)).floor());
  }

  @Test
  void linksCountForLessWhileFlowsWaitForDisks() {
    LoadReport report = new LoadReport(0, 1.0 / MIB, 0, 0, 1.0 / MIB);
    IntStream.range(0, 20).forEach(i -> learn(flow("5 2 1 1", "8 9 7 9")));
    assertThat(loads(i -> report).sending().get(1).own()).isCloseTo(0.1, within(1e-9));
    IntStream.range(0, 50).forEach(i -> learn(flow("3 3 2 2", "0 0 0 0")));
    assertThat(loads(i -> report).sending().get(1).own()).isCloseTo(1, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"5 2 1 1, 8 9 7 9, 4, 0", "3 2 2 2, 3 3 3 3, 0, 0.19", "1 0 5 3, 1 1 1 1, 4, 0"})
  void someRangesSaveTrafficOnceLinksHoldFlowsUpAsMuchAsDisks(
      String waited, String disks, int far, double share) {
    assertThat(estimator.linkRelief()).isZero();
    Integer[] away = IntStream.rangeClosed(3, far).boxed().toArray(Integer[]::new);
    IntStream.range(0, 60).forEach(i -> learn(flow(waited, disks, away)));
    assertThat(estimator.linkRelief()).isCloseTo(share, within(0.005));
    ticker.advance(Duration.ofSeconds(20));
    assertThat(estimator.linkRelief()).isZero();
  }

  @Test
  void aHelperIsSlowOnlyIfItIsLateAgainAndAgain() {
    LoadReport idle = new LoadReport(0, 0, 0, 0, 0);
    learn(flow("0 9 0 0", "0 0 0 0"));
    assertThat(loads(i -> idle).sending().get(2)).isEqualTo(loads(i -> idle).sending().get(1));
    learn(flow("0 9 0 0", "0 0 0 0"));
    assertThat(loads(i -> idle).sending().get(2).own()).isCloseTo(9, within(1e-9));
    assertThat(log.slowNodes()).containsOnlyKeys("127.0.0.1:2");
    learn(flow("3 2 2 2", "0 0 0 0"));
    assertThat(loads(i -> idle).sending().get(2)).isEqualTo(loads(i -> idle).sending().get(1));
  }

  @Test
  void aLinkThatIsNoLongerTheLimitIsForgotten() {
    learn(flow("3 2 2 2", "0 0 0 0"));
    assertThat(estimator.isNetworkSlow(4)).isTrue();
    IntStream.range(0, 10).forEach(i -> learn(flow("1 0 0 0", "0 0 0 0")));
    assertThat(estimator.isNetworkSlow(4)).isFalse();
  }

  @Test
  void queuesCountBeforeAnyPaceIsKnownAndOrdersThatWaitCountToo() {
    Loads cold = loads(i -> new LoadReport(i == 3 ? 50L * MIB : 0, 0, 0, 0, 0));
    assertThat(cold.disks().get(3).queued()).isGreaterThan(cold.floor());
    assertThat(cold.disks().get(2).queued() + cold.disks().get(2).own()).isLessThan(cold.floor());
    learn(flow("1 0 0 0", "0 0 0 0"));
    meter.started(4 * MIB);
    meter.watch(() -> 5);
    assertThat(loads(i -> new LoadReport(0, 0, 0, 0, 1.0 / MIB)).receiving().get(Step.REBUILDER))
        .isEqualTo(new Load(20, 1));
  }

  @Test
  void shortPausesAreTheNameNodesAndTasksShareTheTime() {
    for (long pause : new long[] {1, 2, 60}) {
      clock.addAndGet(pause * SECOND);
      log.taskStarts();
      log.taskStarts();
      log.add(Limit.DISKS, 4 * SECOND);
      log.taskEnds();
      log.taskEnds();
    }
    assertThat(metrics.snapshot())
        .containsEntry("MillisNameNode", 2000L)
        .containsEntry("MillisDisks", 6000L);
    double before = log.recent().get("disks");
    clock.addAndGet(15 * 60 * SECOND);
    assertThat(log.recent().get("disks")).isCloseTo(before / 2, within(1e-9));
  }

  @ParameterizedTest
  @CsvSource({"3, true", "9, false"})
  void turnsAreKeptOnlyIfTheyWereFaster(int seconds, boolean kept) {
    learn(new FlowTimes(10 * SECOND, Map.of(), Map.of(), Set.of(), false));
    learn(new FlowTimes(seconds * SECOND, Map.of(), Map.of(), Set.of(), true));
    assertThat(loads(i -> new LoadReport(0, 0, 0, 0, 0)).turns()).isEqualTo(kept);
  }
}
