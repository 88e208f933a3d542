package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.bridge.TransferRules;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.stream.Link;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.IOStreamPair;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier.AccessMode;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.WritableUtils;
import org.apache.hadoop.security.token.SecretManager.InvalidToken;
import org.apache.hadoop.security.token.Token;

/** Applies HDFS's own rules to a connection: its SASL and encryption settings, and block tokens. */
final class AccessChecker {
  private final DataNode node;
  private final TransferRules rules;

  AccessChecker(DataNode node, TransferRules rules) {
    this.node = node;
    this.rules = rules;
  }

  /** Runs the handshake that the DataNode's own transfer port would demand. */
  Link secure(Socket socket, Duration timeout, Ticker ticker) throws IOException {
    socket.setTcpNoDelay(true);
    socket.setSoTimeout((int) timeout.toMillis());
    IOStreamPair streams =
        node.getSaslServer()
            .receive(
                DFSUtilClient.peerFromSocket(socket),
                socket.getOutputStream(),
                socket.getInputStream(),
                node.getXferAddress().getPort(),
                node.getDatanodeId());
    return new Link(socket, streams.in, streams.out, timeout, ticker);
  }

  /** Throws unless the DataNode serves the block's pool, and the token allows reading the block. */
  void checkRead(ExtendedBlock block, Token<BlockTokenIdentifier> token) throws IOException {
    if (rules.needsTokens(block.getBlockPoolId())) {
      checkLengths(token.getIdentifier());
      node.getBlockPoolTokenSecretManager().checkAccess(token, null, block, AccessMode.READ);
    }
  }

  /**
   * Hadoop parses a token before it checks the signature, and in the older of its two formats it
   * allocates whatever the lengths inside ask for. So those are held to the token's own size first.
   */
  private static void checkLengths(byte[] identifier) throws InvalidToken {
    if (identifier.length > 0 && identifier[0] > 0) {
      return;
    }
    DataInputStream in = new DataInputStream(new ByteArrayInputStream(identifier));
    try {
      WritableUtils.readVLong(in);
      WritableUtils.readVInt(in);
      in.skipNBytes(in.readInt());
      in.skipNBytes(in.readInt());
      WritableUtils.readVLong(in);
      // Access modes and storage types are lists of names; storage ids a list of strings.
      for (int list = 0; list < 3 && in.available() > 0; list++) {
        for (int count = WritableUtils.readVInt(in); count > 0; count--) {
          in.skipNBytes(list < 2 ? WritableUtils.readVInt(in) : in.readInt());
        }
      }
      if (in.available() > 0) {
        in.skipNBytes(WritableUtils.readVInt(in));
      }
    } catch (IOException e) {
      throw new InvalidToken("the block token is missing or malformed");
    }
  }
}
