package io.spoor.hdfs.internal.ipc;

import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/** Names a block that its DataNode is to delete, since it lies beside another of its group. */
public record Discard(String pool, long blockId, long generationStamp) {
  public static Discard of(ExtendedBlock block) {
    return new Discard(block.getBlockPoolId(), block.getBlockId(), block.getGenerationStamp());
  }
}
