package io.spoor.hdfs.internal.bridge;

import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockIdManager;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants.ReplicaState;
import org.apache.hadoop.hdfs.server.datanode.DataNode;

/** The blocks of one group on one DataNode. The NameNode lists at most one of them. */
public final class GroupBlocks {
  private GroupBlocks() {}

  /** Returns the finalized blocks of the same group that lie beside a block. */
  @SuppressWarnings("deprecation") // Nothing else looks a replica up without touching its disk.
  public static List<Integer> beside(DataNode node, ExtendedBlock block) {
    if (!BlockIdManager.isStripedBlockID(block.getBlockId())) {
      return List.of();
    }
    long group = block.getBlockId() & ~HdfsServerConstants.BLOCK_GROUP_INDEX_MASK;
    List<Integer> others = new ArrayList<>();
    for (int index = 0; index < HdfsServerConstants.MAX_BLOCKS_IN_GROUP; index++) {
      var replica = node.getFSDataset().getReplica(block.getBlockPoolId(), group + index);
      if (group + index != block.getBlockId()
          && replica != null
          && replica.getState() == ReplicaState.FINALIZED
          && replica.getGenerationStamp() == block.getGenerationStamp()) {
        others.add(index);
      }
    }
    return others;
  }
}
