package io.spoor.hdfs.internal.copy;

import io.spoor.hdfs.internal.bridge.GroupBlocks;
import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.ipc.Discard;
import java.io.File;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.client.BlockReportOptions;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DatanodeUtil;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.SecurityUtil;

/** What this DataNode holds of a group, and what the NameNode hears of that. */
record LocalBlocks(DataNode node, Ticker ticker) {
  /** Throws if any block of the group but one is here, on its way here, or being deleted. */
  void checkAbsent(Order order, int but) throws IOException {
    for (int index = 0;
        index < order.policy().getNumDataUnits() + order.policy().getNumParityUnits();
        index++) {
      ExtendedBlock block =
          StripedBlockUtil.constructInternalBlock(order.group(), order.policy(), index);
      if (index != but && node.getFSDataset().contains(block)) {
        throw new IOException("the target has a block of this group already");
      }
      if (index != but && isBeingDeleted(block)) {
        throw new IOException("the target is still deleting a block of this group");
      }
    }
  }

  /**
   * Hadoop forgets a replica, deletes its files, and then reports that. It clears its own flag only
   * after every 64th deletion, so the files must tell.
   */
  private boolean isBeingDeleted(ExtendedBlock block) throws IOException {
    if (!node.getFSDataset().isDeletingBlock(block.getBlockPoolId(), block.getBlockId())) {
      return false;
    }
    try (FsDatasetSpi.FsVolumeReferences volumes = node.getFSDataset().getFsVolumeReferences()) {
      for (FsVolumeSpi volume : volumes) {
        if (volume.getStorageType() != StorageType.PROVIDED) {
          File finalized =
              new File(
                  new File(volume.getBaseURI()),
                  "current/" + block.getBlockPoolId() + "/current/finalized");
          // Of the two files this one goes last.
          String meta = DatanodeUtil.getMetaName(block.getBlockName(), block.getGenerationStamp());
          if (new File(DatanodeUtil.idToBlockDir(finalized, block.getBlockId()), meta).exists()) {
            return true;
          }
        }
      }
    }
    return false;
  }

  /**
   * Waits until so many bytes of a new block are here. Hadoop's task never hears if its target
   * refuses.
   */
  @SuppressWarnings("deprecation") // Nothing else shows a replica that is not finalized.
  void awaitReceived(ExtendedBlock block, long bytes) throws IOException {
    await(
        "the target did not take the new block",
        () -> {
          var replica = node.getFSDataset().getReplica(block.getBlockPoolId(), block.getBlockId());
          return replica != null && replica.getBytesOnDisk() >= bytes;
        });
  }

  /** Hadoop's task does not wait for its target, though that is this DataNode. */
  void awaitStored(ExtendedBlock block) throws IOException {
    await("the block was rebuilt, but not stored", () -> node.getFSDataset().isValidBlock(block));
  }

  private void await(String otherwise, BooleanSupplier condition) throws IOException {
    long patience =
        ticker.nanos()
            + TimeUnit.MILLISECONDS.toNanos(
                Math.max(10_000, node.getDnConf().getSocketTimeout() / 2));
    while (!condition.getAsBoolean()) {
      if (ticker.nanos() - patience > 0) {
        throw new IOException(otherwise);
      }
      ticker.sleep(TimeUnit.MILLISECONDS.toNanos(10));
    }
  }

  /**
   * Deletes one of two blocks of a group. A NameNode takes the deletion for whichever of them it
   * lists, so a full report must follow, which Hadoop sends after the deletion.
   */
  void discard(Discard named) throws IOException {
    // With this length Hadoop does not report the deletion itself, which it would do at any time.
    ExtendedBlock block =
        new ExtendedBlock(
            named.pool(), named.blockId(), BlockCommand.NO_ACK, named.generationStamp());
    FsVolumeSpi volume = node.getFSDataset().getVolume(block);
    if (volume == null) {
      return;
    }
    if (GroupBlocks.beside(node, block).isEmpty()) {
      throw new IOException(block + " is this DataNode's only block of its group");
    }
    node.getFSDataset().invalidate(named.pool(), new Block[] {block.getLocalBlock()});
    await("the block was not deleted", () -> !node.getFSDataset().contains(block));
    node.notifyNamenodeDeletedBlock(
        new ExtendedBlock(named.pool(), named.blockId(), 0, named.generationStamp()),
        volume.getStorageID());
    report(false);
  }

  /**
   * A deletion waits for the DataNode's next report, where it may follow a new block. The NameNode
   * takes it for whichever block of the group it lists here, and would forget the new one.
   */
  void reportDeletions() throws IOException {
    report(true);
  }

  private void report(boolean onlyChanges) throws IOException {
    BlockReportOptions options =
        new BlockReportOptions.Factory().setIncremental(onlyChanges).build();
    // Hadoop checks the user, which this thread has inherited from some earlier caller.
    SecurityUtil.doAsLoginUser(
        () -> {
          node.triggerBlockReport(options);
          return true;
        });
  }
}
