package io.spoor.cluster.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.stream.Connector;
import io.spoor.hdfs.internal.stream.Link;
import io.spoor.hdfs.internal.wire.Message;
import io.spoor.hdfs.internal.wire.Message.Kind;
import io.spoor.hdfs.internal.wire.MessageCodec;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Request;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.hdfs.internal.wire.Span;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import java.io.IOException;
import java.net.Socket;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.impl.BlockReaderRemote;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.sasl.DataEncryptionKeyFactory;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.token.Token;

/** Reads one replica through the DataNode's transfer port, and through Spoor's. */
public record BothPorts(DFSClient client, DataNode node, DataEncryptionKeyFactory keys) {
  private static final Duration TIMEOUT = Duration.ofSeconds(20);

  public BothPorts(DFSClient client, DataNode node) {
    this(client, node, client);
  }

  /** Returns a reader that has not read yet. */
  BlockReader openStock(ExtendedBlock block, Token<BlockTokenIdentifier> token, long length)
      throws IOException {
    Socket socket = SocketChannel.open(node.getXferAddress()).socket();
    try {
      DatanodeID id = node.getDatanodeId();
      Peer peer =
          DFSUtilClient.peerFromSocketAndKey(
              client.getSaslDataTransferClient(),
              socket,
              keys,
              token,
              id,
              (int) TIMEOUT.toMillis());
      return BlockReaderRemote.newBlockReader(
          "test",
          new ExtendedBlock(block),
          token,
          0,
          length,
          true,
          "",
          peer,
          id,
          null,
          CachingStrategy.newDefaultStrategy(),
          0,
          node.getConf());
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  public NodeClient nodeClient() throws IOException {
    return new NodeClient(node.getConf(), UserGroupInformation.getLoginUser(), false, TIMEOUT);
  }

  public Connector connector() {
    return new Connector(
        client.getSaslDataTransferClient(),
        b -> keys,
        false,
        TIMEOUT,
        Runnable::run,
        Ticker.SYSTEM);
  }

  /** Returns the link to a helper that is ready to send fingerprints. */
  public Link openSpoor(ExtendedBlock block, Token<BlockTokenIdentifier> token, long length)
      throws IOException {
    int port = nodeClient().locate(node.getDatanodeId());
    Source source = new Source(block, token, node.getDatanodeId(), port);
    Link link = connector().connect(source);
    try {
      List<Step> steps = Route.listening(List.of(0)).steps(0);
      link.send(
          Kind.OPEN,
          MessageCodec.write(
              new Request(
                  Span.of(0, length, true),
                  source,
                  steps,
                  List.of(),
                  Request.Ending.SILENCE,
                  Rank.RECOVERY,
                  List.of())));
      link.receive(new Message(0), Kind.READY);
      return link;
    } catch (IOException e) {
      link.close();
      throw e;
    }
  }

  public void readStock(ExtendedBlock block, Token<BlockTokenIdentifier> token, int length)
      throws IOException {
    try (BlockReader reader = openStock(block, token, length)) {
      reader.readFully(new byte[length], 0, length);
    }
  }

  public void readSpoor(ExtendedBlock block, Token<BlockTokenIdentifier> token, int length)
      throws IOException {
    try (Link link = openSpoor(block, token, length)) {
      link.send(Kind.GO, new byte[0]);
      for (long chunk = Span.of(0, length, true).chunks(); chunk > 0; chunk--) {
        link.receive(new Message(0), Kind.CHUNK);
      }
    }
  }

  /** Asserts that both ports treat a request alike, and tells whether they serve it. */
  public boolean serve(ExtendedBlock block, Token<BlockTokenIdentifier> token) {
    Throwable stock = catchThrowable(() -> readStock(block, token, 1000));
    Throwable spoor = catchThrowable(() -> readSpoor(block, token, 1000));
    assertThat(spoor == null).as("stock: %s; Spoor: %s", stock, spoor).isEqualTo(stock == null);
    return stock == null;
  }
}
