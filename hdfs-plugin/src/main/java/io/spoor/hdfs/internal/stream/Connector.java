package io.spoor.hdfs.internal.stream;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.wire.Source;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Function;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.IOStreamPair;
import org.apache.hadoop.hdfs.protocol.datatransfer.InvalidEncryptionKeyException;
import org.apache.hadoop.hdfs.protocol.datatransfer.sasl.DataEncryptionKeyFactory;
import org.apache.hadoop.hdfs.protocol.datatransfer.sasl.SaslDataTransferClient;
import org.apache.hadoop.io.IOUtils;

/**
 * Opens links, secured exactly as HDFS secures its own data transfers.
 *
 * @param keys gives the encryption key for a block's pool
 * @param byHostname whether DataNodes are reached by name, or by address
 * @param threads runs the handshakes with many helpers side by side
 */
public record Connector(
    SaslDataTransferClient sasl,
    Function<ExtendedBlock, DataEncryptionKeyFactory> keys,
    boolean byHostname,
    Duration timeout,
    Executor threads,
    Ticker ticker) {

  /** Something done with one helper. */
  public interface Action {
    /** Acts on one helper. A failure is put down to that helper. */
    void run(Source source) throws IOException;
  }

  public Link connect(Source source) throws IOException {

    try {
      return open(source);
    } catch (InvalidEncryptionKeyException e) {
      // A client keeps its key for hours, and a cluster that has restarted no longer knows it.
      if (!(keys.apply(source.block()) instanceof DFSClient client)) {
        throw e;
      }
      client.clearDataEncryptionKey();
      return open(source);
    }
  }

  private Link open(Source source) throws IOException {
    Socket socket = new Socket();
    try {
      DatanodeID node = source.node();
      int millis = (int) timeout.toMillis();
      socket.connect(
          new InetSocketAddress(byHostname ? node.getHostName() : node.getIpAddr(), source.port()),
          millis);
      socket.setTcpNoDelay(true);
      socket.setSoTimeout(millis);
      IOStreamPair streams =
          sasl.socketSend(
              socket,
              socket.getOutputStream(),
              socket.getInputStream(),
              keys.apply(source.block()),
              source.token(),
              node);
      Link link = new Link(socket, streams.in, streams.out, timeout, ticker);
      link.greet();
      return link;
    } catch (IOException | RuntimeException | Error e) {
      IOUtils.closeSocket(socket);
      throw e;
    }
  }

  /**
   * Acts on all sources at once, waits for every one, and then throws if any failed. An Error is
   * this side's own fault, so it is thrown as it is, and blames no helper.
   */
  public void forEach(Collection<Source> sources, Action action) throws HelperException {
    Map<Integer, IOException> failures = new ConcurrentHashMap<>();
    try {
      Threads.sideBySide(
          threads,
          sources,
          source -> {
            try {
              action.run(source);
            } catch (IOException | RuntimeException e) {
              failures.put(source.index(), e instanceof IOException own ? own : new IOException(e));
            }
            return source;
          });
    } catch (RejectedExecutionException e) {
      sources.forEach(
          source -> failures.put(source.index(), new IOException("this DataNode is stopping", e)));
    }
    if (!failures.isEmpty()) {
      throw new HelperException(failures);
    }
  }
}
