package io.spoor.hdfs.internal.bridge;

import io.spoor.hdfs.internal.config.Ticker;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.Optional;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.impl.BlockReaderRemote;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.DataTransferProtoUtil;
import org.apache.hadoop.hdfs.protocol.datatransfer.Sender;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.BlockOpResponseProto;
import org.apache.hadoop.hdfs.protocol.proto.DataTransferProtos.OpBlockChecksumResponseProto;
import org.apache.hadoop.hdfs.protocolPB.PBHelperClient;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.token.Token;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.apache.hadoop.util.DataChecksum;

/** Reads other DataNodes' blocks as stock does, which needs no plugin there. For many threads. */
public class TransferPort {
  /**
   * A DataNode that has timed out is left alone for so long, so that only one task waits for it.
   */
  private static final Duration SHUNNED = Duration.ofMinutes(1);

  private final DataNode node;
  private final int timeoutMillis;
  private final Cache<DatanodeInfo, IOException> silent;

  /** Reads from one offset on, and verifies the stored checksums. */
  public interface Reader extends Closeable {
    /** Fills the start of an array with the next bytes. */
    void read(byte[] into, int length) throws IOException;
  }

  /**
   * A block's stored checksums, condensed.
   *
   * @param checksum how the block is checksummed
   */
  public record Sums(DataChecksum checksum, ByteBuffer digest) {}

  public TransferPort(DataNode node, Duration timeout) {
    this.node = node;
    timeoutMillis = (int) timeout.toMillis();
    silent = Ticker.SYSTEM.cache().expireAfterWrite(SHUNNED).build();
  }

  /** Returns a token that allows reading a block anywhere. */
  public static Token<BlockTokenIdentifier> token(DataNode node, ExtendedBlock block)
      throws IOException {
    return node.getBlockAccessToken(
        block, EnumSet.of(AccessMode.READ), StorageType.EMPTY_ARRAY, new String[0]);
  }

  /** Has a holder condense the stored checksums of a block. Returns nothing if it has none. */
  public Optional<Sums> checksums(
      DatanodeInfo holder, ExtendedBlock block, BlockChecksumOptions options) throws IOException {
    Token<BlockTokenIdentifier> token = token(node, block);
    try (Peer peer = connect(holder, block, token)) {
      new Sender(new DataOutputStream(new BufferedOutputStream(peer.getOutputStream())))
          .blockChecksum(block, token, options);
      BlockOpResponseProto reply =
          BlockOpResponseProto.parseFrom(PBHelperClient.vintPrefixed(peer.getInputStream()));
      DataTransferProtoUtil.checkBlockOpStatus(reply, "for the checksums of " + block);
      OpBlockChecksumResponseProto sums = reply.getChecksumResponse();
      return Optional.ofNullable(
              DataChecksum.newDataChecksum(
                  PBHelperClient.convert(sums.getCrcType()), sums.getBytesPerCrc()))
          .filter(checksum -> checksum.getChecksumSize() > 0)
          .map(
              checksum ->
                  new Sums(checksum, ByteBuffer.wrap(sums.getBlockChecksum().toByteArray())));
    } catch (SocketTimeoutException e) {
      silent.put(holder, e);
      throw e;
    }
  }

  /** Opens a block at an offset before its end. */
  public Reader open(DatanodeInfo holder, ExtendedBlock block, long offset) throws IOException {
    Token<BlockTokenIdentifier> token = token(node, block);
    Peer peer = connect(holder, block, token);
    BlockReader reader;
    try {
      reader =
          BlockReaderRemote.newBlockReader(
              "spoor",
              block,
              token,
              offset,
              block.getNumBytes() - offset,
              true,
              "",
              peer,
              holder,
              null,
              CachingStrategy.newDefaultStrategy(),
              -1,
              node.getConf());
    } catch (IOException | RuntimeException e) {
      peer.close();
      throw e;
    }
    return new Reader() {
      @Override
      public void read(byte[] into, int length) throws IOException {
        reader.readFully(into, 0, length);
      }

      @Override
      public void close() throws IOException {
        reader.close();
      }
    };
  }

  private Peer connect(DatanodeInfo holder, ExtendedBlock block, Token<BlockTokenIdentifier> token)
      throws IOException {
    IOException earlier = silent.getIfPresent(holder);
    if (earlier != null) {
      throw new IOException("it has just timed out", earlier);
    }
    Socket socket = NetUtils.getDefaultSocketFactory(node.getConf()).createSocket();
    try {
      NetUtils.connect(
          socket,
          NetUtils.createSocketAddr(
              holder.getXferAddr(node.getDnConf().getConnectToDnViaHostname())),
          timeoutMillis);
      return DFSUtilClient.peerFromSocketAndKey(
          node.getSaslClient(),
          socket,
          node.getDataEncryptionKeyFactoryForBlock(block),
          token,
          holder,
          timeoutMillis);
    } catch (IOException | RuntimeException e) {
      IOUtils.closeSocket(socket);
      if (e instanceof SocketTimeoutException timeout) {
        silent.put(holder, timeout);
      }
      throw e;
    }
  }

  /**
   * Tells whether this process is sending a block, given as POOL:BLOCK, for the balancer or the
   * mover. Hadoop keeps that nowhere but in the name of the thread.
   */
  public static boolean isCopying(String block) {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return Arrays.stream(threads.getThreadInfo(threads.getAllThreadIds()))
        .anyMatch(
            thread ->
                thread != null && thread.getThreadName().contains("[Copying block " + block + "_"));
  }
}
