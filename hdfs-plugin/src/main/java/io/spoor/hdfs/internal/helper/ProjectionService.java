package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.config.Metrics;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.wire.Ask;
import io.spoor.hdfs.internal.wire.Attach;
import io.spoor.hdfs.internal.wire.LoadReport;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.apache.hadoop.io.IOUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The port on which this DataNode helps others rebuild. Past any limit it refuses at once and never
 * queues, so flows that relay through each other cannot wait on each other.
 */
public final class ProjectionService implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ProjectionService.class);

  /** Connections that have not yet shown a token. Each has a thread and one request's buffer. */
  private static final int MAX_HANDSHAKES = 512;

  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final HelperContext context;
  private final DataNode node;
  private final Supplier<Settings> settings;
  private final Metrics metrics;
  private final Connector connector;
  private final AccessChecker access;
  private final ServerSocket server = new ServerSocket();
  private final Map<Socket, Long> handshakes = new ConcurrentHashMap<>();
  private final Map<Key, Session> sessions = new HashMap<>();
  private final Map<String, DiskMeter> disks = new ConcurrentHashMap<>();
  private long memory;

  private record Key(long flow, String pool, long block) {
    Key(long flow, ExtendedBlock block) {
      this(flow, block.getBlockPoolId(), block.getBlockId());
    }
  }

  /** Binds to the address of the DataNode's own data port. */
  public ProjectionService(HelperContext context) throws IOException {
    this.context = context;
    node = context.node();
    settings = context.settings();
    metrics = context.metrics();
    connector = context.connector();
    access = new AccessChecker(node, context.rules());
    try {
      server.setReuseAddress(true);
      if (node.getDnConf().getTransferSocketRecvBufferSize() > 0) {
        server.setReceiveBufferSize(node.getDnConf().getTransferSocketRecvBufferSize());
      }
      server.bind(
          new InetSocketAddress(node.getXferAddress().getAddress(), settings.get().port()),
          MAX_HANDSHAKES);
      server.setSoTimeout(500);
    } catch (IOException e) {
      server.close();
      throw new IOException(
          "cannot listen on port "
              + settings.get().port()
              + " ("
              + e.getMessage()
              + "); set "
              + Settings.PREFIX
              + "port to 0 or a free one",
          e);
    }
  }

  /** Starts accepting connections. */
  public void start() {
    connector.threads().execute(this::listen);
  }

  /** Returns the port that was bound. */
  public int port() {
    return server.getLocalPort();
  }

  private void listen() {
    Throwable fault = null;
    while (!server.isClosed()) {
      try {
        // Logging takes memory, so it is done here, where running out again does no harm.
        if (fault != null) {
          context.health().fault("goes on listening", fault);
          fault = null;
        }
        acceptOne();
        dropSlowHandshakes();
      } catch (RuntimeException | Error e) {
        fault = e;
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
  }

  private void acceptOne() {
    try {
      admit(server.accept());
    } catch (SocketTimeoutException e) {
      LOG.trace("No connection");
    } catch (IOException e) {
      // Out of file descriptors, perhaps. Spinning would not help.
      LOG.debug("Cannot accept a connection", e);
      LockSupport.parkNanos(PAUSE_NANOS);
    }
  }

  /** A read time-out alone would let a peer hold a slot by sending a byte now and then. */
  private void dropSlowHandshakes() {
    long overdue = System.nanoTime() - connector.timeout().toNanos();
    handshakes.forEach(
        (socket, since) -> {
          if (since - overdue < 0) {
            IOUtils.closeSocket(socket);
          }
        });
  }

  private void admit(Socket socket) {
    boolean admitted = false;
    try {
      if (handshakes.size() < MAX_HANDSHAKES) {
        handshakes.put(socket, System.nanoTime());
        connector.threads().execute(() -> handle(socket));
        admitted = true;
      }
    } catch (RejectedExecutionException e) {
      LOG.debug("This DataNode is stopping", e);
    } finally {
      if (!admitted) {
        metrics.count(Metric.STREAMS_REFUSED);
        handshakes.remove(socket);
        IOUtils.closeSocket(socket);
      }
    }
  }

  private void handle(Socket socket) {
    Link link = null;
    try {
      link = access.secure(socket, connector.timeout());
      boolean reports = link.expectGreeting() == Message.REPORTING_VERSION;
      Message message = new Message(Request.MAX_BYTES);
      ByteBuffer body =
          link.receive(message, Kind.OPEN, Kind.ATTACH, reports ? Kind.ASK : Kind.OPEN);
      if (message.is(Kind.ASK)) {
        link.send(Kind.LOAD, MessageCodec.write(load(MessageCodec.readAsk(body))));
        // The rebuilder now waits for its slowest helper, and only then chooses.
        handshakes.put(socket, System.nanoTime() + connector.timeout().toNanos());
        link.setTimeout(connector.timeout().multipliedBy(2));
        body = link.receive(message, Kind.OPEN);
      }
      if (message.is(Kind.ATTACH)) {
        attach(MessageCodec.readAttach(body), link);
      } else {
        serve(MessageCodec.readRequest(body, node.getDatanodeId()), link, socket, reports);
      }
    } catch (IOException | RuntimeException e) {
      // A peer that hangs up unasked has dropped its plan, or only looks whether the port answers.
      if (!(e instanceof EOFException && handshakes.containsKey(socket))) {
        metrics.count(Metric.STREAMS_REFUSED);
        LOG.info("Spoor refuses {}: {}", socket.getRemoteSocketAddress(), e.toString());
      }
      if (link != null) {
        link.sendError(e.toString());
      }
      IOUtils.closeSocket(socket);
    } catch (Error e) {
      IOUtils.closeSocket(socket);
      throw e;
    } finally {
      handshakes.remove(socket);
    }
  }

  private LoadReport load(Ask ask) throws IOException {
    access.checkRead(ask.block(), ask.token());
    checkOn();
    DiskMeter disk = disk(ask.block());
    return context.link().report(disk.backlog.left(), disk.pace());
  }

  private DiskMeter disk(ExtendedBlock block) throws IOException {
    FsVolumeSpi volume = node.getFSDataset().getVolume(block);
    if (volume == null) {
      throw new ReplicaNotFoundException(block);
    }
    return disks.computeIfAbsent(volume.getStorageID(), id -> new DiskMeter(System::nanoTime));
  }

  private void checkOn() throws IOException {
    if (!settings.get().enabled() || server.isClosed()) {
      throw new IOException("Spoor is switched off on this DataNode");
    }
  }

  private void attach(Attach attach, Link link) throws IOException {
    access.checkRead(attach.block(), attach.token());
    session(new Key(attach.flow(), attach.block())).attach(attach.receiver(), link);
  }

  private void serve(Request request, Link link, Socket socket, boolean reports)
      throws IOException {
    ExtendedBlock block = request.own().block();
    access.checkRead(block, request.own().token());
    for (Source peer : request.peers()) {
      access.checkRead(peer.block(), peer.token());
    }
    // Zero switches HDFS's time-out off, but an abandoned stream must end some day.
    long idle = node.getDnConf().getSocketWriteTimeout();
    Session session =
        new Session(
            request,
            link,
            context,
            Duration.ofMillis(idle > 0 ? idle : TimeUnit.HOURS.toMillis(1)));
    Key key = new Key(request.span().id(), block);
    long bytes = Session.memory(request) + Replica.BATCH;
    register(key, session, bytes);
    handshakes.remove(socket);
    try (Replica replica = Replica.open(context, disk(block), request, link.isLocal())) {
      metrics.count(Metric.STREAMS_SERVED);
      session.serve(replica, reports);
    } finally {
      release(key, bytes);
    }
  }

  private synchronized Session session(Key key) throws ProtocolException {
    Session session = sessions.get(key);
    if (session == null) {
      throw new ProtocolException("no such flow is open here");
    }
    return session;
  }

  private synchronized void register(Key key, Session session, long bytes) throws IOException {
    Settings limits = settings.get();
    checkOn();
    if (sessions.size() >= limits.maxStreams() || memory + bytes > limits.helperMemory()) {
      throw new IOException(
          "this DataNode is at its limit: see "
              + Settings.PREFIX
              + "max.streams and helper.memory");
    }
    if (sessions.containsKey(key)) {
      throw new ProtocolException("this flow is open here already");
    }
    context.rules().beginRead();
    sessions.put(key, session);
    memory += bytes;
    metrics.add(Metric.OPEN_STREAMS, 1);
    metrics.add(Metric.BUFFER_BYTES, bytes);
  }

  private synchronized void release(Key key, long bytes) {
    sessions.remove(key);
    context.rules().endRead();
    memory -= bytes;
    metrics.add(Metric.OPEN_STREAMS, -1);
    metrics.add(Metric.BUFFER_BYTES, -bytes);
  }

  /** Stops listening, and ends every stream. */
  @Override
  public synchronized void close() {
    IOUtils.closeStream(server);
    handshakes.keySet().forEach(IOUtils::closeSocket);
    sessions.values().forEach(Session::close);
  }
}
