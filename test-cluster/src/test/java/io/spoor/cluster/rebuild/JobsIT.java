package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.FaultyDisk;
import io.spoor.cluster.support.SharedCluster;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.IOException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.apache.hadoop.fs.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rebuilds and scrubs beside real clients. */
@SharedCluster.Use
@Tag("slow")
class JobsIT {
  private static ClusterFixture fixture;
  private static Group group;

  @BeforeAll
  static void start() throws IOException {
    fixture = SharedCluster.get();
    group = fixture.write("/jobs", "RS-6-3", 6L << 21);
  }

  @BeforeEach
  @AfterEach
  void forget() throws Exception {
    fixture.restartPlugins();
  }

  private static void read() throws IOException {
    Digests.of(fixture.cluster.fs().open(new Path("/jobs")));
  }

  @Test
  void theWorkOfDataNodesIsNotTakenForAClients() throws Exception {
    InjectedOrder order = fixture.order(group, 0);
    fixture.cluster.set(order.rebuilder(), "enabled", false);
    fixture.run(order).endedAs(Metric.STOCK_DISABLED);
    fixture.cluster.set(order.rebuilder(), "enabled", true);
    for (int run = 0; run < 2; run++) {
      assertThat(fixture.run(order).endedAs(Metric.TASKS_DIRECT).of(Metric.TASKS_GIVING_WAY))
          .isZero();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "traffic, TASKS_DIRECT",
    "disk, TASKS_DIRECT",
    "auto, TASKS_DIRECT",
    "time, TASKS_RELAYED"
  })
  void afterAClientsReadARebuildGivesWayAndIsVerified(String objective, Metric way)
      throws Exception {
    InjectedOrder order = fixture.order(group, 0);
    read();
    // The rebuilder holds no block of the file, so it first hears of the client from its helpers.
    fixture.run(order);
    ClusterFixture.Outcome outcome = fixture.run(order, objective, () -> null).endedAs(way);
    assertThat(outcome.of(Metric.TASKS_GIVING_WAY)).isOne();
    assertThat(outcome.of(Metric.TASKS_VERIFIED)).isOne();
  }

  @Test
  void dangerOrTheOperatorOverridesCourtesy() throws Exception {
    read();
    ClusterFixture.Outcome bare = fixture.run(fixture.order(group, 0, 1, 2));
    assertThat(bare.exact()).isTrue();
    assertThat(bare.of(Metric.TASKS_GIVING_WAY)).isZero();
    fixture.cli().expect(0, "set priority=recovery");
    read();
    assertThat(
            fixture
                .run(fixture.order(group, 0))
                .endedAs(Metric.TASKS_DIRECT)
                .of(Metric.TASKS_GIVING_WAY))
        .isZero();
    assertThat(fixture.cli().run("set", "priority=both").toString()).contains("jobs or recovery");
  }

  @Test
  void statusSaysWhileItGivesWay() throws Exception {
    AtomicBoolean seen = new AtomicBoolean();
    try (FaultyDisk disk =
        new FaultyDisk(
            fixture.holder(group, 8),
            done -> LockSupport.parkNanos(seen.get() ? 0 : TimeUnit.MILLISECONDS.toNanos(700)))) {
      read();
      fixture.run(
          fixture.order(group, 0),
          "traffic",
          () -> {
            try {
              await()
                  .untilAsserted(
                      () -> {
                        read();
                        assertThat(fixture.cli().expect(0, "status").out())
                            .contains("Giving way to other work on 1 of");
                      });
            } finally {
              seen.set(true);
            }
            return null;
          });
    }
    assertThat(fixture.cli().expect(0, "status").out()).doesNotContain("Giving way");
  }

  @Test
  void aScrubPausesForAClientOnASlowDiskAndStillEnds() throws Exception {
    AtomicBoolean ended = new AtomicBoolean();
    try (FaultyDisk disk =
        new FaultyDisk(
            fixture.holder(group, 0),
            done -> LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5)))) {
      FutureTask<Void> client =
          new FutureTask<>(
              () -> {
                while (!ended.get()) {
                  read();
                }
                return null;
              });
      new Thread(client).start();
      try {
        fixture.cli().expect(0, "scrub /jobs");
      } finally {
        ended.set(true);
        client.get();
      }
    }
    assertThat(ClusterFixture.report(fixture.holder(group, 0)).metrics().get("MillisGivenWay"))
        .isPositive();
  }
}
