package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.bridge.GroupBlocks;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import io.spoor.hdfs.internal.ipc.Holdings;
import io.spoor.hdfs.internal.ipc.Written;
import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.metrics.Metrics;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Link;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.net.NetworkTopology;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The port on which this DataNode helps others rebuild. Past any limit it refuses at once and never
 * queues, so flows that relay through each other cannot wait on each other.
 */
public final class ProjectionService implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ProjectionService.class);

  /** Connections that are not streams. Each has a thread and one request's buffer. */
  private static final int MAX_HANDSHAKES = 512;

  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final HelperContext context;
  private final Metrics metrics;
  private final Connector connector;
  private final AccessChecker access;
  private final ServerSocket server = new ServerSocket();
  private final Map<Socket, Long> handshakes = new ConcurrentHashMap<>();

  /** Those of them that have shown a token, and wait for their rebuilder. */
  private final Set<Socket> resting = ConcurrentHashMap.newKeySet();

  private final RequestHandler handler;
  private long swept;

  /** Binds to the address of the DataNode's own data port. */
  public ProjectionService(HelperContext context) throws IOException {
    this.context = context;
    DataNode node = context.node();
    Supplier<Settings> settings = context.settings();
    metrics = context.metrics();
    connector = context.connector();
    swept = connector.ticker().nanos();
    access = new AccessChecker(node, context.rules());
    handler = new RequestHandler(context, access);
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

  public void start() {
    connector.threads().execute(this::listen);
  }

  public int port() {
    return server.getLocalPort();
  }

  /** Tells whoever may read a block when its file was written. */
  public Written written(Written.Question question) throws IOException {
    access.checkRead(question.block(), question.token());
    String file =
        context.node().getFSDataset().getBlockLocalPathInfo(question.block()).getBlockPath();
    return new Written(
        Files.getLastModifiedTime(Path.of(file)).toMillis(),
        connector.ticker().now().toEpochMilli());
  }

  /** Tells whoever may read a block which others of its group are here. */
  public Holdings holds(Written.Question question) throws IOException {
    access.checkRead(question.block(), question.token());
    return new Holdings(
        GroupBlocks.beside(context.node(), question.block()).stream()
            .map(
                index ->
                    CopyOrder.Peer.of(
                        index, context.node().getDatanodeId(), NetworkTopology.DEFAULT_RACK))
            .toList());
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
        sweep();
      } catch (RuntimeException | Error e) {
        fault = e;
        connector.ticker().sleep(PAUSE_NANOS);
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
      connector.ticker().sleep(PAUSE_NANOS);
    }
  }

  /**
   * A read time-out alone would let a peer hold a slot by sending a byte now and then, and writes
   * have no time-out at all.
   */
  private void sweep() {
    if (connector.ticker().nanos() - swept < 4 * PAUSE_NANOS) {
      return;
    }
    swept = connector.ticker().nanos();
    handler.dropIdle();
    long overdue = connector.ticker().nanos() - connector.timeout().toNanos();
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
      if (handshakes.size() < MAX_HANDSHAKES || displaceOne()) {
        handshakes.put(socket, connector.ticker().nanos());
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

  /** Hangs up on the connection that has rested longest. Returns false if none rests. */
  private boolean displaceOne() {
    Optional<Socket> oldest =
        handshakes.entrySet().stream()
            .filter(each -> resting.contains(each.getKey()))
            .min(Map.Entry.comparingByValue((one, other) -> Long.signum(one - other)))
            .map(Map.Entry::getKey)
            .filter(resting::remove);
    oldest.ifPresent(IOUtils::closeSocket);
    return oldest.isPresent();
  }

  private void handle(Socket socket) {
    Link link = null;
    try {
      link = access.secure(socket, connector.timeout(), connector.ticker());
      handler.handle(link, watch(socket));
    } catch (IOException | RuntimeException e) {
      // A peer that hangs up unasked has dropped its plan, or only looks whether the port answers.
      if (!(e instanceof EOFException && handshakes.containsKey(socket))) {
        metrics.count(Metric.STREAMS_REFUSED);
        LOG.info("Spoor refuses {}: {}", socket.getRemoteSocketAddress(), e.toString());
        if (link != null) {
          link.sendError(e.toString());
        }
      }
      IOUtils.closeSocket(socket);
    } catch (Error e) {
      IOUtils.closeSocket(socket);
      throw e;
    } finally {
      handshakes.remove(socket);
      resting.remove(socket);
    }
  }

  private RequestHandler.Watch watch(Socket socket) {
    return new RequestHandler.Watch() {
      @Override
      public void extend(Duration time) {
        resting.remove(socket);
        handshakes.put(socket, connector.ticker().nanos() + time.toNanos());
      }

      @Override
      public void rest() {
        extend(connector.timeout());
        resting.add(socket);
        if (server.isClosed()) {
          IOUtils.closeSocket(socket);
        }
      }

      @Override
      public void end() {
        handshakes.remove(socket);
      }
    };
  }

  /** Stops listening, and ends every stream. */
  @Override
  public synchronized void close() {
    IOUtils.closeStream(server);
    handshakes.keySet().forEach(IOUtils::closeSocket);
    handler.close();
  }
}
