package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.bridge.Traffic;
import io.spoor.hdfs.internal.wire.ChunkFingerprints;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.Ready;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.auto.WorkReport;
import java.io.Closeable;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * The rebuilder's end of a route over one span. Helpers stream as far ahead as their {@link Credit}
 * allows, so their reading and sending overlap with the combining here.
 *
 * <p>No helper sends until all are ready, so a refusal costs no traffic. But helpers that have just
 * told their loads seldom refuse, and on a direct route they start at once: on busy disks and
 * links, waiting for the last would cost a turn in its queues.
 */
public final class Flow implements Closeable {
  private final Span span;
  private final Route route;
  private final Duration timeout;
  private final Map<Integer, List<CrcShare>> shares;
  private final Map<Integer, Link> links = new ConcurrentHashMap<>();
  private final Map<Integer, DataChecksum> checksums = new ConcurrentHashMap<>();
  private final Map<Integer, Source> located = new HashMap<>();
  private final IdleLinks idle;
  private final Credit credit;

  /** The spares that send only checksums. They load nothing, and so need no credit. */
  private final Set<Integer> vouching = ConcurrentHashMap.newKeySet();

  /** The chunks that the other helpers may send, in all. */
  private long allowed;

  private @Nullable StepExecutor executor;
  private long next;
  private boolean eager;
  private boolean reported;
  private boolean heldBack;

  /**
   * One chunk. It is valid until the next is asked for.
   *
   * @param outputs the rebuilt bytes of each output, padded
   */
  public record Chunk(
      long offset,
      int length,
      List<ByteBuffer> outputs,
      ChunkFingerprints prints,
      Traffic traffic) {}

  private Flow(
      Span span,
      Route route,
      Map<Integer, List<CrcShare>> shares,
      HelperLinks helpers,
      Credit credit) {
    this.credit = credit;
    allowed = credit.chunksAhead(span);
    timeout = helpers.connector().timeout();
    idle = helpers.idle();
    this.shares = shares;
    this.span = span;
    this.route = route;
  }

  /**
   * Asks each helper of a route to get ready. The maps are by block index.
   *
   * @param shares what helpers are to send in place of fingerprints
   */
  public static Flow open(
      HelperLinks helpers,
      Span span,
      Route route,
      Map<Integer, Source> sources,
      Map<Integer, List<CrcShare>> shares,
      Credit credit)
      throws HelperException {
    Flow flow = new Flow(span, route, shares, helpers, credit);
    helpers
        .take(
            route.helpers().stream()
                .map(index -> Objects.requireNonNull(sources.get(index)))
                .toList())
        .forEach(
            (index, held) -> {
              flow.located.put(index, held.source());
              flow.links.put(index, held.link());
              held.link().setPatience(() -> helpers.isBusy(held.source(), span.length()));
            });
    helpers.close();
    flow.eager = !route.isRelayed() && helpers.haveAnswered(route.helpers());
    try {
      if (flow.eager) {
        // Helpers that have just answered seldom stall, so they need no thread each.
        helpers.runInTurn(flow.located.values(), flow::request);
        helpers.runInTurn(flow.located.values(), flow::awaitReady);
      } else {
        helpers.run(
            flow.located.values(),
            source -> {
              flow.request(source);
              flow.awaitReady(source);
            });
      }
      return flow;
    } catch (HelperException | RuntimeException | Error e) {
      flow.close();
      throw e;
    }
  }

  private void request(Source source) throws IOException {
    List<Step> steps = route.steps(source.index());
    List<Source> peers =
        steps.stream()
            .flatMap(step -> step.inputs().stream().skip(1))
            .map(feed -> Objects.requireNonNull(located.get(feed.party())))
            .distinct()
            .toList();
    Link link = Objects.requireNonNull(links.get(source.index()));
    Request request =
        new Request(
            span,
            source,
            steps,
            peers,
            Request.Ending.REPORT,
            credit.rank(),
            shares.getOrDefault(source.index(), List.of()));
    if (request.asksOnlyForChecksums()) {
      vouching.add(source.index());
    }
    link.send(Kind.OPEN, MessageCodec.write(request));
    if (eager) {
      go(source.index(), link);
    }
  }

  private void awaitReady(Source source) throws IOException {
    Link link = Objects.requireNonNull(links.get(source.index()));
    Ready ready = MessageCodec.readReady(link.receive(new Message(0), Kind.READY));
    checksums.put(source.index(), ready.checksum());
    credit.heard(ready.busiest());
    // A relay's frame comes a hop later than a leaf's.
    link.setTimeout(route.isRelayed() ? timeout.multipliedBy(2) : timeout);
  }

  /** Returns how the helpers' blocks are checksummed. */
  public DataChecksum checksum() {
    return Objects.requireNonNull(checksums.get(route.helpers().get(0)));
  }

  /** Returns the bytes of buffers that the flow holds here. */
  public long memory() {
    return StepExecutor.memory(span, route.steps(Step.REBUILDER));
  }

  public boolean wasHeldBack() {
    return heldBack;
  }

  public boolean hasNext() {
    return next < span.chunks();
  }

  /** Returns the next chunk. After a failure the flow can only be closed. */
  public Chunk next() throws HelperException {
    if (executor == null) {
      start();
      executor = new StepExecutor(span, route.steps(Step.REBUILDER), links);
    }
    executor.run(next, List.of());
    if (span.fingerprints() && !executor.prints().cover(this::printsFrom)) {
      IOException lacking =
          new ProtocolException("the fingerprints are not those that each helper was asked for");
      throw new HelperException(
          route.helpers().stream().collect(Collectors.toMap(h -> h, h -> lacking)));
    }
    int length = span.lengthOf(next);
    long relayed = (long) route.relayedBits(next) * Fingerprint.padded(length) / 8;
    Chunk chunk =
        new Chunk(
            span.offset() + next * span.chunk(),
            length,
            executor.outputs(next),
            executor.prints(),
            executor.traffic(relayed));
    next++;
    extend();
    return chunk;
  }

  /** Lets the helpers send more. A deep window moves on by quarters, which saves messages. */
  private void extend() {
    if (allowed >= span.chunks()) {
      return;
    }
    long ahead = credit.chunksAhead(span);
    if (next + ahead - allowed < Math.max(1, ahead / 4)) {
      return;
    }
    allowed = next + ahead;
    heldBack = true;
    links.forEach(
        (index, link) -> {
          try {
            if (!vouching.contains(index)) {
              go(index, link);
            }
          } catch (IOException e) {
            // The helper has hung up. What it sent before may say why, so the next read reports it.
            LoggerFactory.getLogger(Flow.class).debug("Helper {} takes no more credit", index, e);
          }
        });
  }

  private void go(int helper, Link link) throws IOException {
    link.send(
        Kind.GO, MessageCodec.writeGo(vouching.contains(helper) ? span.chunks() : allowed, span));
  }

  private int printsFrom(int index) {
    return route.helpers().contains(index)
        ? Math.max(1, shares.getOrDefault(index, List.of()).size())
        : 0;
  }

  /** Returns how long the chunks so far were waited for, by helper. */
  public Map<Integer, Long> takeWaitedNanos() {
    Map<Integer, Long> waited = new HashMap<>();
    links.forEach((index, link) -> waited.put(index, link.takeWaitedNanos()));
    return waited;
  }

  /** After the last chunk, returns the reports of the helpers. */
  public Map<Integer, WorkReport> work() throws IOException {
    Map<Integer, WorkReport> work = new HashMap<>();
    for (Map.Entry<Integer, Link> helper : links.entrySet()) {
      work.put(
          helper.getKey(),
          MessageCodec.readWork(helper.getValue().receive(new Message(0), Kind.DONE)));
    }
    reported = true;
    return work;
  }

  private void start() throws HelperException {
    takeWaitedNanos();
    if (eager) {
      return;
    }
    allowed = credit.chunksAhead(span);
    for (Map.Entry<Integer, Link> helper : links.entrySet()) {
      try {
        go(helper.getKey(), helper.getValue());
      } catch (IOException e) {
        throw new HelperException(Map.of(helper.getKey(), e));
      }
    }
  }

  /** Hangs up, which ends every helper's part at once. Helpers that are done may serve again. */
  @Override
  public void close() {
    if (reported && eager) {
      links.forEach(
          (index, link) -> {
            link.setPatience(() -> false);
            idle.keep(new HelperLinks.Held(Objects.requireNonNull(located.get(index)), link));
          });
      links.clear();
    }
    links.values().forEach(Link::close);
  }
}
