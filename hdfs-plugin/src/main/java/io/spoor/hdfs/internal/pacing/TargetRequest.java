package io.spoor.hdfs.internal.pacing;

import io.spoor.hdfs.internal.placement.Crowding;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.net.Node;

/**
 * The NameNode's question: where should the missing blocks of this group go?
 *
 * @param near the DataNode whose rack Hadoop's policy tries first
 * @param placed the group's copies on DataNodes in service
 * @param excluded every holder of the group, also those that are leaving or have a corrupt copy
 * @param bytes the length of the whole group
 */
public record TargetRequest(
    String path,
    int wanted,
    DatanodeDescriptor near,
    List<DatanodeStorageInfo> placed,
    Set<Node> excluded,
    long bytes,
    BlockStoragePolicy storage) {
  /** Puts the question to a policy, which gets a set of its own to add to. */
  List<DatanodeStorageInfo> putTo(BlockPlacementPolicy policy) {
    return new ArrayList<>(
        List.of(
            policy.chooseTarget(
                path, wanted, near, placed, false, new HashSet<>(excluded), bytes, storage, null)));
  }

  boolean rulesOut(DatanodeStorageInfo target) {
    return excluded.contains(target.getDatanodeDescriptor());
  }

  TargetRequest without(Collection<? extends Node> nodes) {
    Set<Node> more = new HashSet<>(excluded);
    more.addAll(nodes);
    return new TargetRequest(path, wanted, near, placed, more, bytes, storage);
  }

  /** Returns the question for the last target, once the others are settled. */
  TargetRequest after(List<DatanodeStorageInfo> settled) {
    List<DatanodeStorageInfo> all = new ArrayList<>(placed);
    all.addAll(settled);
    Set<Node> more = new HashSet<>(excluded);
    all.forEach(copy -> more.add(copy.getDatanodeDescriptor()));
    return new TargetRequest(path, 1, near, all, more, bytes, storage);
  }

  TargetRequest nearTo(DatanodeDescriptor node) {
    return new TargetRequest(path, wanted, node, placed, excluded, bytes, storage);
  }

  /** Returns the same question as if no block of the group were placed yet. */
  TargetRequest alone() {
    return new TargetRequest(path, wanted, near, List.of(), excluded, bytes, storage);
  }

  Crowding crowding() {
    Crowding crowding = new Crowding();
    placed.forEach(copy -> crowding.add(copy.getDatanodeDescriptor()));
    return crowding;
  }
}
