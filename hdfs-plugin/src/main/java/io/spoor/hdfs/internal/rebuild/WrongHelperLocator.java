package io.spoor.hdfs.internal.rebuild;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.wire.PeerException;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.planner.ErrorLocator;
import io.spoor.planner.RepairCase;
import io.spoor.policy.EcPolicy;
import io.spoor.policy.Leg;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * Finds out why a chunk failed its check, by asking every source for fingerprints from there on.
 */
record WrongHelperLocator(RebuildContext context, Order order, Helpers helpers, EcPolicy policy) {
  /** The same blocks tend to be wrong in the next chunks, and together they show more. */
  private static final long CHUNKS = 16;

  /**
   * Strikes the wrong helpers off, and returns true. Returns false if the stored blocks agree, so
   * that the fault lay in a projection or a relay.
   *
   * @param spare the helper whose stored checksums the chunk was held to, if it was
   * @throws IOException if the blocks disagree and no culprit can be located
   */
  boolean findCulprit(Flow.Chunk chunk, Optional<Integer> spare) throws IOException {
    try {
      return (spare.isPresent() && strikeOffIfDamaged(spare.get(), chunk))
          || compareSources(chunk.offset());
    } catch (RuntimeException | Error e) {
      // Stock's reader must not take over now: it would trust a source that may be wrong.
      context.health().fault("gives " + order.group() + " up", e);
      throw new IOException("cannot tell why a chunk of " + order.group() + " failed its check", e);
    }
  }

  /**
   * Has the spare read this one chunk. If its checksums do not fit its own bytes there, their
   * failing the chunk says nothing against the sources.
   */
  private boolean strikeOffIfDamaged(int spare, Flow.Chunk chunk) throws IOException {
    try {
      FingerprintComparison.read(
          context,
          helpers.sources(List.of(spare)),
          Span.of(chunk.offset(), chunk.offset() + chunk.length(), true));
      return false;
    } catch (HelperException e) {
      if (!e.causes().values().stream().allMatch(PeerException::isDamage)) {
        return false;
      }
      RebuildContext.LOG.warn(
          "Spoor rebuilds {} without a damaged spare: {}", order.group(), e.getMessage());
      context.metrics().count(Metric.HELPER_FAILURES);
      helpers.distrust(List.of(spare));
      return true;
    }
  }

  private boolean compareSources(long offset) throws IOException {
    boolean struckOff = false;
    for (Optional<RepairCase> repair = spare(offset); repair.isPresent(); repair = spare(offset)) {
      ErrorLocator.Verdict comparison;
      try {
        long end = Math.min(helpers.task(policy).length(0), offset + CHUNKS * Leg.CHUNK);
        comparison =
            FingerprintComparison.of(
                context,
                repair.get(),
                helpers.sources(repair.get().helpers()),
                Span.of(offset, end, true));
      } catch (HelperException e) {
        // One that does not answer now cannot be cleared.
        helpers.distrust(e.causes().keySet());
        struckOff = true;
        continue;
      }
      if (comparison.ambiguous()) {
        throw abandon(offset);
      }
      for (int index : comparison.wrong()) {
        convict(index, offset);
      }
      return struckOff || !comparison.wrong().isEmpty();
    }
    if (struckOff) {
      throw abandon(offset);
    }
    // Exactly k blocks always agree.
    return false;
  }

  private Optional<RepairCase> spare(long offset) {
    return helpers
        .task(policy)
        .at(offset)
        .filter(repair -> repair.helpers().size() > repair.needed());
  }

  private void convict(int index, long offset) {
    DatanodeInfo holder = helpers.holder(index).node();
    boolean report = context.settings().get().reportsWrongHelpers();
    helpers.distrust(List.of(index));
    context.metrics().count(Metric.WRONG_HELPERS);
    RebuildContext.LOG.error(
        "Spoor found {} on {} wrong under valid checksums, near offset {}, and rebuilds without it. {}",
        helpers.block(index),
        holder.getXferAddr(),
        offset,
        report
            ? "It is reported as corrupt."
            : "It stays in place: see " + Settings.PREFIX + "report.wrong.helpers.");
    if (report) {
      context.reporter().report(holder, helpers.block(index));
    }
  }

  private IOException abandon(long offset) {
    String why =
        ("the blocks of %s contradict each other near offset %d, and the wrong one cannot be located."
                + " Spoor will not write a block from them. 'spoor doctor' names the file; get its data out with 'spoor salvage FILE DIR'")
            .formatted(order.group(), offset);
    context.metrics().count(Metric.INCONSISTENT_STRIPES);
    context.atRisk().add(order.group());
    context.node().getMetrics().incrECInvalidReconstructionTasks();
    RebuildContext.LOG.error("DATA AT RISK: {}", why);
    return new IOException(why);
  }
}
