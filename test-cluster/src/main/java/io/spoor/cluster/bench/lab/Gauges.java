package io.spoor.cluster.bench.lab;

import io.spoor.internal.policy.EcPolicy;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** The kernel's counts at one moment. */
record Gauges(Instant at, long sentBytes, long crossRackBytes, long diskBytes, Duration cpu) {
  static Gauges read(Network network, Daemons daemons, long diskBytes) throws IOException {
    return new Gauges(
        Instant.now(), network.sentBytes(), network.crossRackBytes(), diskBytes, daemons.cpu());
  }

  Gauges withDisk(long bytes) {
    return new Gauges(at, sentBytes, crossRackBytes, bytes, cpu);
  }

  /**
   * Returns the row for a rebuild, or throws if a block is wrong or it took the wrong path. Without
   * a start, time runs from the first order.
   */
  Measurement since(
      Gauges before,
      Optional<Instant> start,
      Scenario scenario,
      EcPolicy policy,
      String objective,
      Daemons daemons,
      Loss loss,
      Tasks tasks)
      throws IOException {
    if (objective.equals("stock") != (tasks.finished() == 0)) {
      throw new IOException(
          "Spoor finished " + tasks.finished() + " tasks under objective " + objective);
    }
    Duration took =
        Duration.between(
            start.isPresent() ? start.get() : daemons.firstOrder(before.at), loss.check(daemons));
    return since(before, scenario, policy, objective, took, loss.count(), loss.bytes(), tasks);
  }

  Measurement since(
      Gauges before,
      Scenario scenario,
      EcPolicy policy,
      String objective,
      Duration took,
      int lostBlocks,
      long lostBytes,
      Tasks tasks) {
    return new Measurement(
        scenario.label(),
        policy.toString().replaceAll("-[0-9]+k$", ""),
        objective,
        took.toMillis() / 1e3,
        sentBytes - before.sentBytes,
        crossRackBytes - before.crossRackBytes,
        diskBytes - before.diskBytes,
        cpu.minus(before.cpu).toMillis() / 1e3,
        lostBlocks,
        lostBytes,
        tasks.finished(),
        tasks.verified());
  }
}
