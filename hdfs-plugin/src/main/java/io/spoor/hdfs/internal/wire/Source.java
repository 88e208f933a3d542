package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.token.Token;

/**
 * One block of a group, where it is, and the right to read it.
 *
 * @param port the port of the projection service on that DataNode
 */
public record Source(
    ExtendedBlock block, Token<BlockTokenIdentifier> token, DatanodeID node, int port) {
  /** Returns the block's index in its group. */
  public int index() {
    return StripedBlockUtil.getBlockIndex(block.getLocalBlock());
  }

  public Source at(int otherPort) {
    return new Source(block, token, node, otherPort);
  }

  @Override
  public String toString() {
    return "helper " + index() + " (" + node.getXferAddr() + ")";
  }
}
