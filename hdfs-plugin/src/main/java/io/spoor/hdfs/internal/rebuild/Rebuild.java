package io.spoor.hdfs.internal.rebuild;

import static io.spoor.hdfs.internal.rebuild.RebuildContext.LOG;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.bridge.Order.Holder;
import io.spoor.hdfs.internal.bridge.Repair;
import io.spoor.hdfs.internal.bridge.Traffic;
import io.spoor.hdfs.internal.courtesy.Courtesy;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Flow;
import io.spoor.hdfs.internal.stream.HelperException;
import io.spoor.hdfs.internal.stream.HelperLinks;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Goal;
import io.spoor.internal.policy.Leg;
import io.spoor.internal.policy.Task;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * One task. It runs the legs of a plan in turn. When a helper fails it plans the rest anew without
 * that one, and when nothing beats stock any more it hands over. With verification on, each chunk
 * is checked before it leaves here, and so is each piece that stock's reader reads.
 */
final class Rebuild implements Repair {
  private final RebuildContext context;
  private final Metrics metrics;
  private final Order order;
  private final EcPolicy policy;
  private final Courtesy.Turn turn;
  private final Helpers helpers;
  private final RangePlanner planner;
  private final StoredCrcs stored;

  private final List<Long> stockReads;
  private final long end;
  private final Deque<Leg> legs = new ArrayDeque<>();
  private final Map<Integer, ByteBuffer> pieces = new HashMap<>();
  private Goal goal;
  private @Nullable ActiveRange range;
  private Flow.@Nullable Chunk chunk;
  private @Nullable DataChecksum checksum;
  private @Nullable StockCheck stockCheck;
  private Traffic traffic = Traffic.NONE;

  /** The offset up to which chunks have been rebuilt and checked. */
  private long reached;

  private boolean relayed;
  private boolean verified;

  /** Whether zeros in a parity block have been looked into. Once is enough, since all is read. */
  private boolean zerosWeighed;

  private boolean open;

  private Rebuild(RebuildContext context, Order order, EcPolicy policy, Courtesy.Turn turn) {
    this.turn = turn;
    this.context = context;
    this.order = order;
    this.policy = policy;
    metrics = context.metrics();
    helpers = new Helpers(context.node(), context.ports(), order, context.search().find(order));
    stored = new StoredCrcs(context, order, helpers);
    Goal usual = context.settings().get().goal(order.validating());
    goal = order.origin() == Order.Origin.GUESS ? usual.unverified() : usual;
    verified = goal.verify();
    // Heal has weighed the whole group, and may have been forced. Drain keeps the bytes as they
    // are.
    zerosWeighed = order.origin() != Order.Origin.NAME_NODE;
    Task ordered = helpers.asOrdered(policy);
    stockReads = ordered.stockReads(0);
    end = ordered.end();
    planner = new RangePlanner(context, order, helpers);
    // Trace repair takes in about two thirds of what stock does.
    context.link().started(ordered.stockBytes(0) * 2 / 3);
  }

  static Repair start(RebuildContext context, Order order, EcPolicy policy, Courtesy.Turn turn)
      throws IOException {
    Rebuild rebuild = new Rebuild(context, order, policy, turn);
    if (rebuild.connect() == null) {
      // Stock's reader does it all, under the check.
      rebuild.metrics.count(
          rebuild.helpers.anyFailed() ? Metric.STOCK_NO_HELPERS : Metric.STOCK_NO_GAIN);
    } else {
      rebuild.open = true;
      rebuild.metrics.add(Metric.OPEN_TASKS, 1);
    }
    return rebuild;
  }

  /**
   * Returns a range that has the chunk at {@code reached} to give, or null if stock does as well.
   */
  private @Nullable ActiveRange connect() throws IOException {
    if (range != null && !range.flow().hasNext()) {
      hangUp();
    }
    while (range == null) {
      try (HelperLinks links =
          new HelperLinks(context.connector(), context.ports(), context.idle())) {
        if (legs.isEmpty()
            && !legs.addAll(planner.plan(helpers.task(policy), reached, goal, links))) {
          return null;
        }
        Leg leg = legs.remove();
        range = open(leg, links);
        if (range == null) {
          legs.clear();
        } else {
          checksum = Objects.requireNonNullElse(checksum, range.flow().checksum());
        }
      } catch (HelperException e) {
        blame(e);
      }
    }
    return range;
  }

  /**
   * Opens a leg. Returns null if a spare has proved out of reach, so that the check must change.
   */
  private @Nullable ActiveRange open(Leg leg, HelperLinks links) throws IOException {
    List<Integer> used = leg.choice().route().helpers();
    Map<Integer, Source> sources = helpers.sources(used);
    List<Holder> outside =
        helpers.liveBut(Stream.concat(used.stream(), order.lost().stream()).toList()).stream()
            .filter(holder -> order.block(holder.index()).getNumBytes() > leg.from())
            .toList();
    Span span = Span.of(leg.from(), leg.to(), goal.verify());
    RangeCheck check = new RangeCheck(leg.choice(), span, outside, stored, storedType());
    return check.reachesAll(span)
        ? new ActiveRange(
            context, leg, links, sources, helpers.task(policy).racks(), span, check, turn)
        : null;
  }

  /**
   * Guesses the type of the spare's checksums. If the guess is wrong, the spare reads its block.
   */
  private DataChecksum.Type storedType() {
    String name =
        checksum != null
            ? checksum.getChecksumType().name()
            : context.node().getConf().get(HdfsClientConfigKeys.DFS_CHECKSUM_TYPE_KEY);
    return "CRC32".equals(name) ? DataChecksum.Type.CRC32 : DataChecksum.Type.CRC32C;
  }

  private void blame(HelperException e) {
    LOG.warn("Spoor plans {} anew at offset {}: {}", order.group(), reached, e.getMessage());
    metrics.add(Metric.HELPER_FAILURES, e.causes().size());
    helpers.fail(e);
    legs.clear();
  }

  /** Gets the next chunk that passes its check. Returns false if stock must take over. */
  private boolean advance() throws IOException {
    for (ActiveRange current = connect(); current != null; current = connect()) {
      boolean relays = current.leg().choice().route().isRelayed();
      Flow.Chunk next;
      try {
        next = current.next(planner::learn);
      } catch (HelperException e) {
        hangUp();
        if (relays) {
          // A failure spreads from relay to relay, so the one that shows it may be innocent.
          LOG.warn(
              "Spoor finishes {} without relays from offset {}: {}",
              order.group(),
              reached,
              e.getMessage());
          metrics.count(Metric.HELPER_FAILURES);
          goDirect();
        } else {
          blame(e);
        }
        continue;
      }
      traffic = traffic.plus(next.traffic());
      metrics.add(Metric.NETWORK_BYTES, next.traffic().total());
      Optional<ChunkCheck> result = current.check().judge(next);
      if (result.isPresent() && passes(result.get())) {
        accept(current, next);
        return true;
      }
      hangUp();
      legs.clear();
      if (result.isPresent()
          && !strikesOff(result.get(), next.offset(), next.length(), current.check().unread())
          && result.get() == ChunkCheck.DISAGREES) {
        LOG.error(
            "The blocks of {} agree at offset {}, but a helper or a relay computed wrongly",
            order.group(),
            reached);
        if (!relays) {
          return false;
        }
        goDirect();
      }
    }
    return false;
  }

  private boolean passes(ChunkCheck check) {
    return check == ChunkCheck.AGREES || (check == ChunkCheck.ZERO_PARITY && zerosWeighed);
  }

  private boolean strikesOff(ChunkCheck cause, long offset, int length, List<Integer> unread)
      throws IOException {
    zerosWeighed |= cause == ChunkCheck.ZERO_PARITY;
    metrics.add(Metric.VERIFICATION_FAILURES, cause == ChunkCheck.DISAGREES ? 1 : 0);
    try {
      return new Inquiry(context, order, helpers).strikesOff(cause, offset, length, unread);
    } catch (Inquiry.Accepted e) {
      goal = goal.unverified();
      return true;
    }
  }

  private void goDirect() {
    goal = goal.direct();
    legs.clear();
  }

  private void accept(ActiveRange current, Flow.Chunk next) {
    turn.advance(next.length());
    chunk = next;
    reached = next.offset() + next.length();
    relayed |= current.leg().choice().route().isRelayed();
    verified &= current.check().hasSpare();
    for (long length : stockReads) {
      metrics.add(Metric.STOCK_BYTES, Math.min(length, reached) - Math.min(length, next.offset()));
    }
  }

  @Override
  public boolean rebuild(long offset, int length) throws IOException {
    for (int index : order.lost()) {
      pieces.compute(
          index,
          (i, old) ->
              old != null && old.capacity() >= length
                  ? old.clear().limit(length)
                  : ByteBuffer.allocate(length));
    }
    try {
      for (long at = offset; at < offset + length; ) {
        if (at == reached && !advance()) {
          return handOver();
        }
        at += copy(at, (int) (at - offset), (int) (Math.min(reached, offset + length) - at));
      }
    } catch (RuntimeException | Error e) {
      context.health().fault("leaves " + order.group() + " to stock", e);
      return handOver();
    }
    if (offset + length == end) {
      metrics.count(relayed ? Metric.TASKS_RELAYED : Metric.TASKS_DIRECT);
      context.finished(order, verified);
    }
    return true;
  }

  @Override
  public boolean vouchesFor(long offset, int length, Map<Integer, ByteBuffer> sources)
      throws IOException {
    Optional<StockCheck.Result> result = judge(offset, length, sources);
    if (result.isPresent() && !passes(result.get().check())) {
      if (strikesOff(result.get().check(), offset, length, result.get().spares())) {
        return false;
      }
      if (result.get().check() == ChunkCheck.DISAGREES) {
        throw new IOException(
            "the blocks of "
                + order.group()
                + " agree, but not with what was read of them at offset "
                + offset);
      }
    }
    turn.advance(length);
    verified &= result.isPresent() && !result.get().spares().isEmpty();
    if (offset + length == end) {
      context.finished(order, verified);
    }
    return true;
  }

  /** A fault in the check must not stop a rebuild that stock would finish. */
  private Optional<StockCheck.Result> judge(
      long offset, int length, Map<Integer, ByteBuffer> sources) {
    try {
      if (goal.verify()) {
        stockCheck =
            stockCheck == null
                ? new StockCheck(policy.code(), helpers, stored, storedType())
                : stockCheck;
        return Optional.of(stockCheck.judge(offset, length, sources));
      }
    } catch (RuntimeException | Error e) {
      context.health().fault("does not check the rest of " + order.group(), e);
      goal = goal.unverified().direct();
    }
    return Optional.empty();
  }

  private boolean handOver() {
    hangUp();
    metrics.count(Metric.STOCK_MID_TASK);
    return false;
  }

  /**
   * Copies part of the current chunk into the pieces. A lost block that is shorter than the others
   * may have ended, and then gets nothing: Hadoop's writer ignores its piece.
   */
  private int copy(long from, int to, int count) {
    Flow.Chunk source = Objects.requireNonNull(chunk);
    List<Integer> lost = Objects.requireNonNull(range).lost();
    for (int i = 0; i < lost.size(); i++) {
      piece(lost.get(i)).put(to, source.outputs().get(i), (int) (from - source.offset()), count);
    }
    return count;
  }

  @Override
  public ByteBuffer piece(int index) {
    return Objects.requireNonNull(pieces.get(index)).duplicate();
  }

  @Override
  public Optional<DataChecksum> checksum() {
    return Optional.ofNullable(checksum);
  }

  @Override
  public Traffic takeTraffic() {
    Traffic taken = traffic;
    traffic = Traffic.NONE;
    return taken;
  }

  @Override
  public List<Holder> trustedSources() {
    return helpers.forStock();
  }

  private void hangUp() {
    if (range != null) {
      range.close();
      range = null;
    }
  }

  @Override
  public void close() {
    turn.close();
    hangUp();
    stored.close();
    metrics.add(Metric.OPEN_TASKS, open ? -1 : 0);
    open = false;
  }
}
