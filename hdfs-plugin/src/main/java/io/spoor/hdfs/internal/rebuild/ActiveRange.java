package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.config.Stopwatch;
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
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One leg of a plan in motion: a flow, and the check that each of its chunks must pass. */
final class ActiveRange implements AutoCloseable {
  private final Leg leg;
  private final Flow flow;
  private final Metrics metrics;
  private final Ticker ticker;
  private final RangeCheck check;
  private final long memory;
  private final Map<Integer, Source> sources;
  private final Set<Integer> far;
  private final LoadEstimator estimator;

  /** The bits for a byte position that enter the rebuilder's rack. */
  private final double farBits;

  private final Backlog.Share intake;
  private final Backlog.Share crossing;
  private @Nullable Stopwatch watch;
  private long receivedBefore;
  private long crossedBefore;

  ActiveRange(
      RebuildContext context,
      Leg leg,
      HelperLinks links,
      Map<Integer, Source> sources,
      Set<Integer> far,
      Span span,
      RangeCheck check)
      throws HelperException {
    this.leg = leg;
    this.sources = sources;
    this.far = far;
    ticker = context.connector().ticker();
    estimator = context.estimator();
    metrics = context.metrics();

    Route route = leg.choice().route();
    this.check = check;
    flow = Flow.open(links, span, route, sources, check.shares());
    memory = flow.memory();
    metrics.add(Metric.BUFFER_BYTES, memory);
    farBits = route.bits((from, to) -> far.contains(from) && !far.contains(to));
    LinkMeter meter = estimator.meter();
    intake = meter.receiving().accept(StepExecutor.intake(span, route.steps(Step.REBUILDER)));
    crossing = meter.fromOtherRacks().accept((long) (farBits / 8 * (double) span.length()));
  }

  /** Returns the next chunk. After the last, the estimator hears where the time went. */
  Flow.Chunk next() throws HelperException {
    if (watch == null) {
      watch = new Stopwatch(ticker);
      receivedBefore = estimator.meter().receiving().done();
      crossedBefore = estimator.meter().fromOtherRacks().done();
    }
    Flow.Chunk chunk = flow.next();
    intake.handled(chunk.traffic().local() + chunk.traffic().remote());
    crossing.handled((long) (farBits / 8 * chunk.length()));
    if (!flow.hasNext()) {
      measure(watch);
    }
    return chunk;
  }

  private void measure(Stopwatch since) {
    long processor = since.processorNanos();
    long total = since.nanos();
    Map<Integer, Long> waited = flow.takeWaitedNanos();
    Route route = leg.choice().route();
    LinkMeter meter = estimator.meter();
    try {
      estimator.learn(
          new FlowTimes(total, waited, flow.work(), far, route.steps(Step.REBUILDER).size() > 1)
              .awake(processor),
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

  RangeCheck check() {
    return check;
  }

  @Override
  public void close() {
    flow.close();
    intake.close();
    crossing.close();
    metrics.add(Metric.BUFFER_BYTES, -memory);
  }
}
