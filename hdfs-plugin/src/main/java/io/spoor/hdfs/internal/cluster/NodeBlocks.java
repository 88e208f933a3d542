package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.internal.bridge.BalancerCalls;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.NameNodeProxies;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;
import org.apache.hadoop.hdfs.server.protocol.NamenodeProtocol;
import org.apache.hadoop.ipc.RPC;

/**
 * Lists the blocks of one DataNode without walking the namespace, as the balancer does. The
 * NameNode names no file and no codec, starts at a random block, and leaves out blocks that are
 * being written, and storages that have not reported since a failover.
 *
 * @param pool the id of the block pool
 */
public record NodeBlocks(NamenodeProtocol nameNode, String pool) implements AutoCloseable {
  static NodeBlocks connect(DistributedFileSystem fs) throws IOException {
    NamenodeProtocol nameNode =
        NameNodeProxies.createProxy(fs.getConf(), fs.getUri(), NamenodeProtocol.class).getProxy();
    return new NodeBlocks(nameNode, nameNode.versionRequest().getBlockPoolID());
  }

  /** Returns blocks that add up to about so many bytes, or all if there are no more. */
  public List<BlockWithLocations> list(DatanodeInfo node, long bytes) throws IOException {
    return Arrays.asList(BalancerCalls.getBlocks(nameNode, node, bytes).getBlocks());
  }

  @Override
  public void close() {
    RPC.stopProxy(nameNode);
  }
}
