package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.bridge.GroupBlocks;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.wire.Ask;
import io.spoor.hdfs.internal.wire.Attach;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.PrintAnswer;
import io.spoor.hdfs.internal.wire.PrintRequest;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.policy.auto.LoadReport;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;

/** Serves what arrives on a secured connection. */
final class RequestHandler {
  private final HelperContext context;
  private final AccessChecker access;
  private final StreamLimits limits;
  private final Map<Key, Session> sessions = new ConcurrentHashMap<>();
  private final Map<String, DiskMeter> disks = new ConcurrentHashMap<>();
  private volatile boolean closed;

  private record Key(long flow, String pool, long block) {
    Key(long flow, ExtendedBlock block) {
      this(flow, block.getBlockPoolId(), block.getBlockId());
    }
  }

  /** The listener's watch over a connection that is no stream. */
  interface Watch {
    /** Gives the connection this much more time than usual, from now on. */
    void extend(Duration time);

    /** Hands the connection over to a stream. */
    void end();

    /**
     * Takes it back, to wait for a request that may never come. A new connection may displace it.
     */
    void rest();
  }

  RequestHandler(HelperContext context, AccessChecker access) {
    this.context = context;
    this.access = access;
    limits = new StreamLimits(context);
  }

  void handle(Link link, Watch watch) throws IOException {
    link.expectGreeting();
    Message message = new Message(Request.MAX_BYTES);
    ByteBuffer body = link.receive(message, Kind.OPEN, Kind.ATTACH, Kind.ASK, Kind.PRINT);
    Duration timeout = context.connector().timeout();

    while (message.is(Kind.ASK) || message.is(Kind.OPEN)) {
      if (message.is(Kind.ASK)) {
        link.send(Kind.LOAD, MessageCodec.write(load(MessageCodec.readAsk(body))));
      } else if (!serve(
          MessageCodec.readRequest(body, context.node().getDatanodeId()), link, watch)) {
        return;
      }
      // The rebuilder now waits for its slowest helper and then chooses, or waits for its next
      // task.
      watch.rest();
      link.setTimeout(timeout.multipliedBy(2));
      try {
        body = link.receive(message, Kind.OPEN, Kind.ASK);
      } catch (SocketTimeoutException | SocketException e) {
        throw new EOFException("the rebuilder has no more work for this DataNode");
      }
      watch.extend(Duration.ZERO);
    }
    if (message.is(Kind.ATTACH)) {
      attach(MessageCodec.readAttach(body), link);
    }
    while (message.is(Kind.PRINT)) {
      PrintRequest request = MessageCodec.readPrintRequest(body);
      access.checkRead(request.block(), request.token());
      watch.extend(idle());
      PrintAnswer answer =
          new PrintAnswer(
              fingerprints(request, link.isLocal()),
              GroupBlocks.beside(context.node(), request.block()));
      link.send(Kind.PRINTS, MessageCodec.write(answer));
      watch.extend(timeout);
      try {
        body = link.receive(message, Kind.PRINT);
      } catch (SocketTimeoutException e) {
        throw new EOFException("the scrub has no more work for this DataNode");
      }
    }
  }

  /** Zero switches HDFS's time-out off, but an abandoned stream must end some day. */
  private Duration idle() {
    long millis = context.node().getDnConf().getSocketWriteTimeout();
    return millis > 0 ? Duration.ofMillis(millis) : Duration.ofHours(1);
  }

  private LoadReport load(Ask ask) throws IOException {
    access.checkRead(ask.block(), ask.token());
    limits.checkOn();
    DiskMeter disk = disk(ask.block());
    return new LoadReport(
        disk.backlog.left(),
        Math.min(1, disk.byteTime()),
        context.link().sending().left(),
        context.link().toReceive(),
        Math.min(1, context.linkByteTime().getAsDouble()));
  }

  private DiskMeter disk(ExtendedBlock block) throws IOException {
    FsVolumeSpi volume = context.node().getFSDataset().getVolume(block);
    if (volume == null) {
      throw new ReplicaNotFoundException(block);
    }
    return disks.computeIfAbsent(
        volume.getStorageID(), id -> new DiskMeter(id, context.connector().ticker()::nanos));
  }

  private long[] fingerprints(PrintRequest request, boolean local) throws IOException {
    Span span = request.span();
    StreamLimits.Ticket ticket = limits.admit(2L * span.chunk() + Replica.BATCH);
    try (ticket;
        Replica replica =
            Replica.open(
                context,
                disk(request.block()),
                request.block(),
                span,
                span.length(),
                Rank.UPKEEP,
                local)) {
      context.metrics().count(Metric.STREAMS_SERVED);
      replica.giveWay();
      Fingerprint fingerprint = span.fingerprint().orElseThrow();
      ByteBuffer chunk = ByteBuffer.allocate(span.chunk());
      long[] prints = new long[(int) span.chunks()];
      for (int number = 0; number < prints.length; number++) {
        replica.read(chunk, span.lengthOf(number));
        prints[number] = fingerprint.of(chunk, span.lengthOf(number));
      }
      return prints;
    }
  }

  private void attach(Attach attach, Link link) throws IOException {
    access.checkRead(attach.block(), attach.token());
    Session session = sessions.get(new Key(attach.flow(), attach.block()));
    if (session == null) {
      throw new ProtocolException("no such flow is open here");
    }
    session.attach(attach.receiver(), link);
  }

  /** Returns whether the connection is still open, for another request. */
  private boolean serve(Request request, Link link, Watch watch) throws IOException {
    ExtendedBlock block = request.own().block();
    access.checkRead(block, request.own().token());
    for (Source peer : request.peers()) {
      access.checkRead(peer.block(), peer.token());
    }
    Session session = new Session(request, link, context, idle());
    Key key = new Key(request.span().id(), block);
    StreamLimits.Ticket ticket = limits.admit(Session.memory(request) + Replica.BATCH);
    try (ticket) {
      if (sessions.putIfAbsent(key, session) != null || closed) {
        throw new ProtocolException("this flow is open here already, or the DataNode is stopping");
      }
      watch.end();
      long work = request.asksOnlyForChecksums() ? 0 : request.span().length();
      try (Replica replica =
          Replica.open(
              context, disk(block), block, request.span(), work, request.rank(), link.isLocal())) {
        context.metrics().count(Metric.STREAMS_SERVED);
        return session.serve(replica);
      } finally {
        sessions.remove(key);
      }
    }
  }

  /** Ends the streams that have sent nothing for too long. */
  void dropIdle() {
    sessions.values().forEach(Session::closeIfIdle);
  }

  void close() {
    closed = true;
    sessions.values().forEach(Session::close);
  }
}
