package io.spoor.hdfs.internal.rebuild;

import io.spoor.codec.kernel.Fingerprint;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Backlog;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.stream.StepExecutor;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.planner.RepairCase;
import io.spoor.planner.Route;
import io.spoor.planner.Step;
import io.spoor.planner.StripeCheck;
import io.spoor.policy.Leg;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** One leg of a plan in motion: a flow, and the check that each of its chunks must pass. */
final class ActiveRange implements AutoCloseable {
  private final Leg leg;
  private final Flow flow;
  private final Metrics metrics;
  private final Ticker ticker;
  private final Optional<Fingerprint> fingerprint;
  private final StripeCheck check;
  private final long memory;
  private final Map<Integer, Source> sources;
  private final Set<Integer> far;
  private final LoadEstimator estimator;

  /** The bits for a byte position that enter the rebuilder's rack. */
  private final double farBits;

  private final Backlog.Share intake;
  private final Backlog.Share crossing;
  private boolean started;
  private long receivedBefore;
  private long crossedBefore;
  private long began;

  ActiveRange(
      RebuildContext context,
      Leg leg,
      HelperLinks links,
      Map<Integer, Source> sources,
      Set<Integer> far,
      boolean verify)
      throws HelperException {
    this.leg = leg;
    this.sources = sources;
    this.far = far;
    ticker = context.connector().ticker();
    estimator = context.estimator();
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
    flow = Flow.open(links, span, route, sources);
    memory = flow.memory();
    metrics.add(Metric.BUFFER_BYTES, memory);
    farBits = route.bits((from, to) -> far.contains(from) && !far.contains(to));
    LinkMeter meter = estimator.meter();
    intake = meter.receiving().accept(StepExecutor.intake(span, route.steps(Step.REBUILDER)));
    crossing = meter.fromOtherRacks().accept((long) (farBits / 8 * (double) span.length()));
  }

  /** Returns the next chunk. After the last, the estimator hears where the time went. */
  Flow.Chunk next() throws HelperException {
    if (!started) {
      started = true;

      began = ticker.nanos();
      receivedBefore = estimator.meter().receiving().done();
      crossedBefore = estimator.meter().fromOtherRacks().done();
    }
    Flow.Chunk chunk = flow.next();
    intake.handled(chunk.traffic().local() + chunk.traffic().remote());
    crossing.handled((long) (farBits / 8 * chunk.length()));
    if (!flow.hasNext()) {
      measure();
    }
    return chunk;
  }

  private void measure() {
    long total = ticker.nanos() - began;
    Map<Integer, Long> waited = flow.takeWaitedNanos();
    Route route = leg.choice().route();
    LinkMeter meter = estimator.meter();
    try {
      estimator.learn(
          new FlowTimes(total, waited, flow.work(), far, route.steps(Step.REBUILDER).size() > 1),
          new LoadEstimator.Volume(
              leg.to() - leg.from(),
              meter.receiving().done() - receivedBefore,
              meter.fromOtherRacks().done() - crossedBefore),
          route,
          sources);
    } catch (IOException e) {
      RebuildContext.LOG.debug("A helper sent all its chunks, but no report", e);
    }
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
    intake.close();
    crossing.close();
    metrics.add(Metric.BUFFER_BYTES, -memory);
  }
}
