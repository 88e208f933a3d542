package io.spoor.hdfs.internal.move;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.ipc.CopyOrder;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;

/**
 * One copy of a block, which is to give way to a rebuild on another DataNode.
 *
 * @param wrong the blocks of the group that must not be read; none if the holder is only leaving
 * @param guessed whether the group's codec is a guess, which the proof will test
 */
public record Move(
    LocatedGroup group, int index, DatanodeInfo holder, Set<Integer> wrong, boolean guessed) {

  public ExtendedBlock block() {
    return group.block(index);
  }

  /** Returns why so many DataNodes in service leave no place for it, if they do not. */
  public Optional<String> lackOfNodes(int inService) {
    // A wrong block keeps its DataNode until the new one is stored.
    boolean extra = holder.isInService();
    int needed = group.blocks() + (extra ? 1 : 0);
    return inService >= needed
        ? Optional.empty()
        : Optional.of(
            "%s needs %d DataNodes%s, and has %d"
                .formatted(
                    group.policy().getName(),
                    needed,
                    extra ? " to replace a block" : "",
                    inService));
  }

  /** Returns the other DataNodes that will go on holding blocks of the group. */
  List<Copy> staying() {
    return group
        .allCopies()
        .filter(copy -> copy.listed() && copy.stays() && !copy.node().equals(holder))
        .toList();
  }

  /**
   * Returns the blocks to read. Leaving DataNodes have enough to do, so they come last, if at all.
   */
  public List<CopyOrder.Peer> sources() {
    int needed = group.policy().getNumDataUnits() - group.zeros().size();
    List<Copy> others =
        group.copies().keySet().stream()
            .filter(other -> other != index && !wrong.contains(other))
            .map(group::copy)
            .toList();
    return others.stream()
        .sorted(Comparator.comparing(copy -> !copy.stays()))
        .limit(Math.max(needed, others.stream().filter(Copy::stays).count()))
        .map(copy -> CopyOrder.Peer.of(copy.index(), copy.node()))
        .toList();
  }

  CopyOrder order(DatanodeInfo target, StorageType storage) {
    ExtendedBlock whole = group.located().getBlock();
    ErasureCodingPolicy policy = group.policy();
    return new CopyOrder(
        UUID.randomUUID().toString(),
        whole.getBlockPoolId(),
        whole.getBlockId(),
        whole.getNumBytes(),
        whole.getGenerationStamp(),
        policy.getCodecName(),
        policy.getNumDataUnits(),
        policy.getNumParityUnits(),
        policy.getCellSize(),
        CopyOrder.Peer.of(index, holder),
        sources(),
        target.getNetworkLocation(),
        storage.name(),
        !wrong.isEmpty(),
        guessed);
  }
}
