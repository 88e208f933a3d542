package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.config.Stopwatch;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.stream.Backlog;
import io.spoor.hdfs.internal.stream.Credit;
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
import io.spoor.internal.policy.Racks;
import io.spoor.internal.policy.auto.FlowTimes;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One leg of a plan in motion: a flow, and the check that each of its chunks must pass. */
final class ActiveRange implements AutoCloseable {
  private final Leg leg;
  private final Flow flow;
  private final RebuildContext context;
  private final RangeCheck check;

  private final Map<Integer, Source> sources;
  private final Racks racks;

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
      Racks racks,
      Span span,
      RangeCheck check,
      Credit credit)
      throws HelperException {
    this.leg = leg;
    this.sources = sources;
    this.racks = racks;
    this.context = context;

    Route route = leg.choice().route();
    this.check = check;
    flow = Flow.open(links, span, route, sources, check.shares(), credit);

    context.metrics().add(Metric.BUFFER_BYTES, flow.memory());
    farBits = racks.enteringBits(route);
    LinkMeter meter = context.link();
    intake = meter.receiving().accept(StepExecutor.intake(span, route.steps(Step.REBUILDER)));
    crossing = meter.fromOtherRacks().accept((long) (farBits / 8 * (double) span.length()));
  }

  /** Returns the next chunk. After the last, the listener hears where the time went. */
  Flow.Chunk next(Consumer<FlowTimes> listener) throws HelperException {
    if (watch == null) {
      watch = new Stopwatch(context.connector().ticker());
      receivedBefore = context.link().receiving().done();
      crossedBefore = context.link().fromOtherRacks().done();
    }
    Flow.Chunk chunk = flow.next();
    intake.handled(chunk.traffic().local() + chunk.traffic().remote());
    crossing.handled((long) (farBits / 8 * chunk.length()));
    if (!flow.hasNext()) {
      measure(watch, listener);
    }
    return chunk;
  }

  private void measure(Stopwatch since, Consumer<FlowTimes> listener) {
    long processor = since.processorNanos();
    long total = since.nanos();
    Map<Integer, Long> waited = flow.takeWaitedNanos();
    Map<Integer, FlowTimes.Helper> helpers = new HashMap<>();
    try {
      flow.work()
          .forEach(
              (index, work) ->
                  helpers.put(
                      index,
                      new FlowTimes.Helper(
                          Objects.requireNonNull(sources.get(index)).node().getXferAddr(),
                          racks.isFar(index),
                          waited.getOrDefault(index, 0L),
                          work)));
      listener.accept(
          new FlowTimes(
              leg,
              total,
              processor,
              helpers,
              context.link().receiving().done() - receivedBefore,
              context.link().fromOtherRacks().done() - crossedBefore,
              flow.wasHeldBack()));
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
    context.metrics().add(Metric.BUFFER_BYTES, -flow.memory());
  }
}
