package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.config.Stopwatch;
import io.spoor.hdfs.internal.metrics.Health;
import io.spoor.hdfs.internal.stream.Activity;
import io.spoor.hdfs.internal.stream.Backlog;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.stream.LinkMeter;
import io.spoor.hdfs.internal.stream.StepExecutor;
import io.spoor.hdfs.internal.wire.Attach;
import io.spoor.hdfs.internal.wire.ChunkDigest;
import io.spoor.hdfs.internal.wire.CrcShare;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.Ready;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.planner.Step;
import io.spoor.internal.policy.auto.WorkReport;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One helper's part in one flow.
 *
 * <p>A reader thread goes through the block once, in order, and sends each projection straight on.
 * A chunk that must be combined with other helpers' goes to a second thread, so the reader can run
 * ahead and feed them meanwhile. The earliest unfinished chunk can always move, so relays cannot
 * deadlock. The connection's own thread only takes credit and waits for the rebuilder to hang up,
 * and then closes every socket, which ends the other two wherever they are. A helper that sends
 * only to the rebuilder, and combines nothing, does all on the connection's thread.
 */
final class Session {
  private static final Logger LOG = LoggerFactory.getLogger(Session.class);

  /** How many chunks the reader may be ahead of the combining thread. */
  private static final int LOOKAHEAD = 4;

  private static final ByteBuffer NOTHING = ByteBuffer.allocate(0);

  private final Request request;
  private final Span span;
  private final Link control;
  private final Connector connector;
  private final Health health;
  private final LinkMeter meter;
  private final Duration idle;
  private final Activity activity;
  private final Allowance allowance;
  private final Map<Integer, CompletableFuture<Link>> outlets = new HashMap<>();

  /** The parties that get a combined chunk. All they get goes by that thread, to stay in order. */
  private final Set<Integer> viaCombiner = new HashSet<>();

  private final BlockingQueue<Own> waiting = new ArrayBlockingQueue<>(LOOKAHEAD);
  private final List<Link> links = new ArrayList<>();
  private volatile long lastSent;
  private volatile boolean closed;

  private record Own(ByteBuffer chunk, List<Long> prints) {}

  private interface Work {
    void run() throws IOException, InterruptedException, ExecutionException;
  }

  /** Gives up after sending nothing for the idle time. */
  Session(Request request, Link control, HelperContext context, Duration idle) {
    this.request = request;
    this.span = request.span();
    this.control = control;
    connector = context.connector();
    health = context.health();
    meter = context.link();
    this.idle = idle;
    activity = context.activity();
    allowance = new Allowance(control);
    links.add(control);
    lastSent = connector.ticker().nanos();
    for (Step step : request.steps()) {
      outlets.putIfAbsent(step.output().party(), new CompletableFuture<>());
      if (step.height() > 0) {
        viaCombiner.add(step.output().party());
      }
    }
    outlets.put(Step.REBUILDER, CompletableFuture.completedFuture(control));
  }

  /** Returns the bytes of buffers that a request takes, at most. */
  static long memory(Request request) {
    int chunks =
        Math.max(1, request.shares().size()) + (request.peers().isEmpty() ? 1 : LOOKAHEAD + 2);
    return 2 * StepExecutor.memory(request.span(), request.steps())
        + (long) chunks * request.span().chunk();
  }

  /** What the two threads count as they go. The last to end reports it, if the rebuilder asks. */
  private final class Tally implements AutoCloseable {
    final Backlog.Share sending =
        meter.sending().accept(StepExecutor.output(span, request.steps()));
    final Backlog.Share receiving =
        meter.receiving().accept(StepExecutor.intake(span, request.steps()));
    final AtomicInteger working = new AtomicInteger(viaCombiner.isEmpty() ? 1 : 2);

    /** The reader's time, without its waits for other parties. */
    volatile WorkReport work = new WorkReport(0, 0);

    void end() throws IOException {
      if (working.decrementAndGet() == 0 && request.ending() == Request.Ending.REPORT) {
        control.send(Kind.DONE, MessageCodec.write(work));
      }
    }

    @Override
    public void close() {
      sending.close();
      receiving.close();
    }
  }

  /**
   * Serves the request, and returns once all its threads have ended.
   *
   * @return whether the connection is left open for another request
   */
  boolean serve(Replica replica) throws IOException {
    List<CompletableFuture<Void>> workers = new ArrayList<>();
    try (Tally tally = new Tally()) {
      control.setTimeout(idle);
      control.send(
          Kind.READY, MessageCodec.write(new Ready(replica.checksum(), activity.lately())));
      allowance.receive();
      if (!allowance.covers(span.chunks() - 1)) {
        replica.giveWay();
      }
      Work reader =
          () -> {
            read(replica, tally);
            tally.end();
          };
      if (isAlone()) {
        run(reader);
        if (request.ending() == Request.Ending.REPORT && release()) {
          return true;
        }
      } else {
        workers.add(start(reader));
      }
      if (!viaCombiner.isEmpty()) {
        workers.add(
            start(
                () -> {
                  combine(tally);
                  tally.end();
                }));
      }
      awaitHangUp();
    } catch (IOException e) {
      LOG.debug("The rebuilder of {} left", request.own().block(), e);
    } finally {
      close();
      workers.forEach(CompletableFuture::join);
    }
    return false;
  }

  /** Tells whether it sends only to the rebuilder, and combines nothing. */
  private boolean isAlone() {
    return viaCombiner.isEmpty() && outlets.size() == 1;
  }

  private void awaitCredit(long number) throws IOException, InterruptedException {
    while (isAlone() && !allowance.covers(number)) {
      allowance.receive();
    }
    allowance.await(number);
  }

  /** Lets go of the rebuilder's connection. Returns false if that is closed already. */
  private synchronized boolean release() {
    return !closed && links.remove(control);
  }

  /** Hands over the link of a relay that this helper feeds. */
  void attach(int receiver, Link link) throws IOException {
    CompletableFuture<Link> outlet = outlets.get(receiver);
    if (outlet == null || outlet.isDone()) {
      throw new ProtocolException("this flow has nothing waiting for helper " + receiver);
    }
    keep(link);
    outlet.complete(link);
  }

  private void awaitHangUp() throws IOException {
    while (!closed) {
      try {
        while (!allowance.covers(span.chunks() - 1)) {
          allowance.receive();
        }
        control.awaitClose();
        return;
      } catch (SocketTimeoutException e) {
        LOG.debug("The rebuilder of {} is still there", request.own().block());
      }
    }
  }

  private CompletableFuture<Void> start(Work work) {
    return CompletableFuture.runAsync(() -> run(work), connector.threads());
  }

  private void run(Work work) {
    try {
      work.run();
    } catch (IOException | InterruptedException | ExecutionException | RuntimeException e) {
      if (!closed) {
        LOG.info("Spoor stops sending {}: {}", request.own().block(), e.toString());
        control.sendError(e.toString());
        close();
      }
    } catch (Error e) {
      close();
      health.fault("stops sending " + request.own().block(), e);
    }
  }

  private void read(Replica replica, Tally tally)
      throws IOException, InterruptedException, ExecutionException {
    long nanos = 0;
    Stopwatch watch = new Stopwatch(connector.ticker());
    StepExecutor executor = new StepExecutor(span, request.steps(), Map.of());
    List<ChunkDigest> digests = request.digests();
    Optional<CrcShare> stored =
        request.shares().stream().findAny().filter(share -> request.asksOnlyForChecksums());
    // One more than can wait in the queue or be in the combining thread's hands.
    ByteBuffer[] buffers = new ByteBuffer[viaCombiner.isEmpty() ? 1 : LOOKAHEAD + 2];
    int free = 0;
    for (long number = 0; number < span.chunks() && !closed; number++) {
      awaitCredit(number);
      long began = connector.ticker().nanos();
      int length = span.lengthOf(number);
      OptionalLong print =
          stored.isPresent()
              ? replica.storedCrc(stored.get().type(), length)
              : OptionalLong.empty();
      if (print.isPresent()) {
        compute(executor, number, new Own(NOTHING, List.of(print.getAsLong())));
        nanos += connector.ticker().nanos() - began;
        tally.sending.handled(executor.sendSoon(number, control));
        lastSent = connector.ticker().nanos();
        continue;
      }
      ByteBuffer chunk;
      if (viaCombiner.isEmpty() && executor.passesOn(number)) {
        chunk = executor.outputs(number).get(0);
      } else {
        buffers[free] = buffers[free] == null ? ByteBuffer.allocate(span.chunk()) : buffers[free];
        chunk = buffers[free];
      }

      replica.read(chunk, length);
      Own own = new Own(chunk, digests.stream().map(digest -> digest.of(chunk, length)).toList());
      if (viaCombiner.contains(executor.step(number).output().party())) {
        nanos += connector.ticker().nanos() - began;
        while (!closed && !waiting.offer(own, 100, TimeUnit.MILLISECONDS)) {
          LOG.trace("Waiting for other helpers");
        }
        free = (free + 1) % buffers.length;
      } else {
        compute(executor, number, own);
        nanos += connector.ticker().nanos() - began;
        send(executor, number, tally);
      }
    }
    // A read that waits for a processor says nothing of the disk, and a send that does, of the
    // link.
    long processor = watch.processorNanos();
    long disk = Math.min(replica.diskNanos(), Math.max(0, watch.nanos() - processor));
    tally.work = new WorkReport(disk, Math.max(processor, nanos - disk));
  }

  private void combine(Tally tally) throws IOException, InterruptedException, ExecutionException {
    Map<Integer, Link> feeds = new ConcurrentHashMap<>();
    connector.forEach(
        request.peers(),
        peer -> {
          Link link = connector.connect(peer);
          keep(link);
          link.setTimeout(idle);
          link.send(
              Kind.ATTACH,
              MessageCodec.write(
                  new Attach(span.id(), peer.block(), peer.token(), request.own().index())));
          feeds.put(peer.index(), link);
        });
    StepExecutor executor = new StepExecutor(span, request.steps(), feeds);
    for (long number = 0; number < span.chunks() && !closed; ) {
      if (viaCombiner.contains(executor.step(number).output().party())) {
        Own own = waiting.poll(100, TimeUnit.MILLISECONDS);
        if (own == null) {
          continue;
        }
        compute(executor, number, own);
        tally.receiving.handled(executor.received());
        send(executor, number, tally);
      }
      number++;
    }
  }

  private void compute(StepExecutor executor, long number, Own own) throws IOException {
    executor.run(number, List.of(own.chunk));
    for (long print : own.prints) {
      executor.prints().put(request.own().index(), print);
    }
  }

  private void send(StepExecutor executor, long number, Tally tally)
      throws IOException, InterruptedException, ExecutionException {
    Link outlet = Objects.requireNonNull(outlets.get(executor.step(number).output().party())).get();
    tally.sending.handled(executor.send(number, outlet));
    lastSent = connector.ticker().nanos();
  }

  private synchronized void keep(Link link) throws IOException {
    if (closed) {
      link.close();
      throw new IOException("the flow has ended");
    }
    links.add(link);
  }

  void closeIfIdle() {
    if (connector.ticker().nanos() - lastSent > idle.toNanos()) {
      close();
    }
  }

  synchronized void close() {
    closed = true;
    links.forEach(Link::close);
    allowance.raise(Long.MAX_VALUE);
    outlets.values().forEach(outlet -> outlet.cancel(false));
  }
}
