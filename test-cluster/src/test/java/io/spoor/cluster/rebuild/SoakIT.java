package io.spoor.cluster.rebuild;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Tap;
import io.spoor.hdfs.internal.metrics.Metric;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.commons.lang3.ThreadUtils;
import org.apache.hadoop.conf.Configuration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * A thousand seeded rebuilds over mixed policies and sizes, a third of them with a fault, and every
 * tenth with a wrong source.
 */
@Tag("soak")
class SoakIT {
  private static final int NODES = 16;
  private static final int REBUILDS = 1000;
  private static final List<String> POLICIES =
      List.of("RS-3-2", "RS-6-3", "RS-10-4", "BRS-6-3", "BRS-10-4", "RS-LEGACY-6-3", "RS-4-4");

  private final Random random = new Random(1);

  @Test
  void neverAWrongBlock() throws Exception {
    Configuration conf = InjectedOrder.configuration();
    // Idle IPC connections then close before idle threads end.
    conf.setInt("ipc.client.connection.maxidletime", 1000);
    try (ClusterFixture fixture = ClusterFixture.tapped(conf, NODES)) {
      List<Group> groups = new ArrayList<>();
      for (int i = 0; i < 56; i++) {
        groups.add(
            fixture.write(
                POLICIES.get(i % 7) + (i % 3 == 0 ? "-1024k" : "-64k"),
                (long) Math.pow(2, 14 + 10.5 * random.nextDouble())));
      }
      Map<Metric, Long> total = new EnumMap<>(Metric.class);
      long[] early = {};
      for (int i = 1; i <= REBUILDS; i++) {
        rebuild(fixture, groups.get(random.nextInt(groups.size())))
            .moved()
            .forEach((metric, value) -> total.merge(metric, value, Long::sum));
        early = i == REBUILDS / 4 ? footprint() : early;
      }
      long[] late = footprint();
      long kept = total.get(Metric.TASKS_DIRECT) + total.get(Metric.TASKS_RELAYED);
      String report =
          "%d rebuilds, 0 wrong, %d finished by Spoor; live heap %d then %d MiB; Spoor's threads %d then %d; open files %d then %d; %s%n"
              .formatted(
                  REBUILDS,
                  kept,
                  early[0] >> 20,
                  late[0] >> 20,
                  early[1],
                  late[1],
                  early[2],
                  late[2],
                  total);
      Files.writeString(Path.of("target", "soak.txt"), report);
      assertThat(kept).as(report).isGreaterThan(REBUILDS / 2);
      assertThat(total.get(Metric.WRONG_HELPERS)).as(report).isPositive();
      long verified = total.get(Metric.TASKS_VERIFIED);
      long missed =
          total.getOrDefault(Metric.TASKS_UNVERIFIED, 0L)
              - total.getOrDefault(Metric.TASKS_WITHOUT_SPARE, 0L);
      assertThat(verified)
          .as(report)
          .isGreaterThan(REBUILDS * 9 / 10)
          .isGreaterThanOrEqualTo(99 * missed);
      assertThat(late[0]).as(report).isLessThan(early[0] + (48 << 20));
      assertThat(late[1]).as(report).isEqualTo(early[1]);
      assertThat(late[2]).as(report).isLessThan(early[2] + 100);
    }
  }

  private ClusterFixture.Outcome rebuild(ClusterFixture fixture, Group group) throws Exception {
    List<Integer> indices = new ArrayList<>(group.holders().keySet());
    Collections.shuffle(indices, random);
    int parity = group.policy().getNumParityUnits();
    int lost = random.nextInt(8) == 0 ? 2 : 1;
    int busy = random.nextInt(4) == 0 && lost < parity ? 1 : 0;
    InjectedOrder order =
        InjectedOrder.of(
            fixture.cluster, group, indices.subList(0, lost), indices.subList(lost, lost + busy));
    int victim = indices.get(indices.size() - 1);
    int dice = random.nextInt(100);
    String objective = List.of("traffic", "time", "auto").get(random.nextInt(3));
    // A wrong source shows with one block to spare, and can be located with two.
    boolean lie = dice >= 28 && dice < 39 && lost < parity;
    if (dice < 28) {
      fixture.tap(group, victim).fault = fault(dice, group.block(victim).getNumBytes());
    } else if (lie) {
      fixture.invert(group, victim, 0, true);
    }
    ClusterFixture.Outcome outcome = fixture.run(order, objective, () -> null);
    if (lie) {
      fixture.invert(group, victim, 0, true);
    } else if (dice < 2) {
      fixture.restartPlugin(order.rebuilder());
    }
    boolean unlocatable = lie && parity - lost < 2 && outcome.of(Metric.INCONSISTENT_STRIPES) == 1;
    assertThat(outcome.exact() || unlocatable || mayStop(dice, outcome))
        .as("%s after dice %d: %s", group.policy().getName(), dice, outcome)
        .isTrue();
    return outcome;
  }

  /** A frame with a forged fingerprint looks like a wrong block, and may rightly stop the task. */
  private static boolean mayStop(int dice, ClusterFixture.Outcome outcome) {
    return dice >= 21 && dice < 28 && outcome.of(Metric.INCONSISTENT_STRIPES) == 1;
  }

  private Tap.Fault fault(int dice, long blockLength) {
    int chunk = random.nextInt(2 + (int) (blockLength >> 16)) - 1;
    return dice < 21
        ? Tap.from(chunk, dice < 2 ? Tap::stall : dice < 14 ? Tap::die : Tap::damage)
        : Tap.from(Math.max(0, chunk), Tap::miscompute);
  }

  /** Returns the live heap, Spoor's threads and the open files, once idle threads have ended. */
  private static long[] footprint() {
    // Each DataNode keeps its listener.
    await()
        .until(
            () ->
                ThreadUtils.getAllThreads().stream()
                        .map(Thread::getName)
                        .filter(name -> name.matches("spoor-[0-9]+-.*"))
                        .count()
                    == NODES);
    System.gc();
    List<String> threads =
        new ArrayList<>(
            ThreadUtils.getAllThreads().stream()
                .map(Thread::getName)
                .filter(name -> name.startsWith("spoor-"))
                .toList());
    // A search rests for long after its work, so each DataNode may or may not have that one thread.
    assertThat(Collections.frequency(threads, "spoor-search")).isLessThanOrEqualTo(NODES);
    threads.removeIf("spoor-search"::equals);
    return new long[] {
      ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
      threads.size(),
      ((com.sun.management.UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
          .getOpenFileDescriptorCount()
    };
  }
}
