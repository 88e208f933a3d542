package io.spoor.hdfs.internal.courtesy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.mockito.Mockito.mock;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Span;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CourtesyTest {
  private static final Span SPAN = Span.of(0, 1 << 20, true);
  private final AtomicLong now = new AtomicLong();
  private final Ticker ticker = mock(Ticker.class, call -> now.get());
  private final Configuration conf = new Configuration(false);
  private final Activity activity = new Activity(ticker);
  private final Metrics metrics = new Metrics();
  private final Courtesy courtesy =
      new Courtesy(() -> Settings.read(conf), 1, activity, metrics, ticker);

  private static Order order(Order.Origin origin, int live) {
    return new Order(
        new ExtendedBlock("pool", 0, 6 << 20, 1),
        SystemErasureCodingPolicies.getByName("RS-6-3-1024k"),
        List.of(),
        IntStream.rangeClosed(1, live).boxed().toList(),
        List.of(0),
        "/",
        false,
        origin);
  }

  /** Returns once the order waits for its turn. */
  private Future<Courtesy.Turn> queue(Order.Origin origin) {
    FutureTask<Courtesy.Turn> turn = new FutureTask<>(() -> courtesy.await(order(origin, 8)));
    Thread thread = new Thread(turn);
    thread.start();
    await()
        .pollInterval(Duration.ofMillis(1))
        .until(() -> thread.getState() == Thread.State.TIMED_WAITING);
    return turn;
  }

  @ParameterizedTest
  @CsvSource({
    "NAME_NODE, 8, UPKEEP, jobs, 16",
    "NAME_NODE, 8, RECOVERY, jobs, 16",
    "NAME_NODE, 8, JOBS, jobs, 2",
    "NAME_NODE, 7, JOBS, jobs, 2",
    "NAME_NODE, 6, JOBS, jobs, 16",
    "NAME_NODE, 8, JOBS, Recovery, 16",
    "HEAL, 8, JOBS, jobs, 16",
    "DRAIN, 8, UPKEEP, jobs, 16",
    "DRAIN, 8, RECOVERY, jobs, 2",
    "GUESS, 6, JOBS, recovery, 2"
  })
  void whoGivesWayToWhom(Order.Origin origin, int live, Rank onHelper, String priority, int ahead) {
    conf.set(Settings.PREFIX + "priority", priority);
    try (Courtesy.Turn turn = courtesy.await(order(origin, live))) {
      turn.heard(onHelper);
      assertThat(List.of(turn.chunksAhead(SPAN), turn.chunksAhead(SPAN)))
          .containsOnly((long) ahead);
      assertThat(courtesy.isGivingWay()).isEqualTo(ahead == 2);
      assertThat(metrics.get(Metric.TASKS_GIVING_WAY)).isEqualTo(ahead == 2 ? 1 : 0);
      now.addAndGet(TimeUnit.SECONDS.toNanos(10));
      assertThat(turn.chunksAhead(SPAN)).isEqualTo(16);
    }
  }

  @Test
  void aRecoveryGetsTheNextTurnAndAGroupInDangerNeedsNone() throws Exception {
    activity.saw(Rank.JOBS, "disk");
    Courtesy.Turn first = courtesy.await(order(Order.Origin.NAME_NODE, 8));
    Future<Courtesy.Turn> drain = queue(Order.Origin.DRAIN);
    Future<Courtesy.Turn> recovery = queue(Order.Origin.NAME_NODE);
    courtesy.await(order(Order.Origin.NAME_NODE, 6)).close();
    assertThat(recovery).isNotDone();
    first.close();
    Courtesy.Turn second = recovery.get(1, TimeUnit.MINUTES);
    assertThat(drain).isNotDone();
    second.close();
    drain.get(1, TimeUnit.MINUTES).close();
    assertThat(courtesy.isGivingWay()).isFalse();
  }

  @Test
  void aTaskThatHangsOrAChangeOfSidesLetsTheNextOneStart() throws Exception {
    activity.saw(Rank.JOBS, "disk");
    courtesy.await(order(Order.Origin.NAME_NODE, 8));
    Future<Courtesy.Turn> second = queue(Order.Origin.NAME_NODE);
    Future<Courtesy.Turn> third = queue(Order.Origin.NAME_NODE);
    now.addAndGet(TimeUnit.SECONDS.toNanos(2));
    assertThat(second.get(1, TimeUnit.MINUTES).chunksAhead(SPAN)).isEqualTo(2);
    assertThat(third).isNotDone();
    conf.set(Settings.PREFIX + "priority", "recovery");
    assertThat(third.get(1, TimeUnit.MINUTES).chunksAhead(SPAN)).isEqualTo(16);
  }
}
