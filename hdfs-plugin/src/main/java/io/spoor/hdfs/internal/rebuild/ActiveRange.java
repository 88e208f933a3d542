package io.spoor.hdfs.internal.rebuild;

import io.spoor.codec.kernel.Fingerprint;
import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.config.Metrics;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.planner.RepairCase;
import io.spoor.planner.Route;
import io.spoor.planner.StripeCheck;
import io.spoor.policy.Leg;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** One leg of a plan in motion: a flow, and the check that each of its chunks must pass. */
final class ActiveRange implements AutoCloseable {
  private final Leg leg;
  private final Flow flow;
  private final Metrics metrics;
  private final Optional<Fingerprint> fingerprint;
  private final StripeCheck check;
  private final long memory;

  ActiveRange(RebuildContext context, Leg leg, Map<Integer, Source> sources, boolean verify)
      throws HelperException {
    this.leg = leg;
    metrics = context.metrics();
    Span span = Span.of(leg.from(), leg.to(), verify);
    RepairCase repair = leg.choice().plan().repair();
    Route route = leg.choice().route();
    fingerprint = span.fingerprint();
    check =
        new StripeCheck(
            repair.reedSolomon(),
            Stream.concat(route.helpers().stream(), repair.lost().stream()).toList(),
            repair.zeros());
    flow = Flow.open(context.connector(), context.ports(), span, route, sources);
    memory = flow.memory();
    metrics.add(Metric.BUFFER_BYTES, memory);
  }

  Leg leg() {
    return leg;
  }

  Flow flow() {
    return flow;
  }

  /** Returns the indices of the blocks that a chunk's outputs belong to. */
  List<Integer> lost() {
    return leg.choice().plan().repair().lost();
  }

  /** Tells whether the rebuilt bytes and the helpers' own agree. Without fingerprints they do. */
  boolean verifies(Flow.Chunk chunk) {
    if (fingerprint.isEmpty()) {
      return true;
    }
    long[] prints = chunk.prints().values();
    for (int i = 0; i < lost().size(); i++) {
      prints[lost().get(i)] = fingerprint.get().of(chunk.outputs().get(i), chunk.length());
    }
    return check.holds(prints);
  }

  @Override
  public void close() {
    flow.close();
    metrics.add(Metric.BUFFER_BYTES, -memory);
  }
}
