package org.apache.hadoop.hdfs.server.blockmanagement;

import java.util.Collection;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.AddBlockFlag;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * A placement policy that hands every call to another one.
 *
 * <p>Not part of Spoor's API. It is in Hadoop's package because the method that places clients'
 * writes, and a parameter of {@code initialize}, are private to that package.
 */
@NullMarked
public abstract class SpoorPlacementBase extends BlockPlacementPolicy {
  private BlockPlacementPolicy wrapped = new BlockPlacementPolicyRackFaultTolerant();

  /** Creates the policy. */
  protected SpoorPlacementBase() {}

  /** Returns a new instance of the policy to wrap. */
  protected abstract BlockPlacementPolicy create(Configuration conf);

  /** Tells that this instance serves a NameNode, and not the balancer or fsck. */
  protected abstract void serve(
      Configuration conf,
      FSClusterStats stats,
      NetworkTopology topology,
      BlockPlacementPolicy inner);

  @Override
  protected final void initialize(
      Configuration conf,
      @Nullable FSClusterStats stats,
      NetworkTopology topology,
      @Nullable Host2NodesMap hosts) {
    wrapped = create(conf);
    wrapped.initialize(conf, stats, topology, hosts);
    if (stats != null) {
      serve(conf, stats, topology, wrapped);
    }
  }

  @Override
  public DatanodeStorageInfo[] chooseTarget(
      String path,
      int wanted,
      @Nullable Node writer,
      List<DatanodeStorageInfo> chosen,
      boolean returnChosen,
      @Nullable Set<Node> excluded,
      long bytes,
      BlockStoragePolicy storage,
      @Nullable EnumSet<AddBlockFlag> flags) {
    return wrapped.chooseTarget(
        path, wanted, writer, chosen, returnChosen, excluded, bytes, storage, flags);
  }

  @Override
  final DatanodeStorageInfo[] chooseTarget(
      String path,
      int wanted,
      @Nullable Node writer,
      @Nullable Set<Node> excluded,
      long bytes,
      @Nullable List<DatanodeDescriptor> favoured,
      BlockStoragePolicy storage,
      @Nullable EnumSet<AddBlockFlag> flags) {
    return wrapped.chooseTarget(path, wanted, writer, excluded, bytes, favoured, storage, flags);
  }

  @Override
  public final DatanodeStorageInfo[] chooseTarget(
      String path,
      int wanted,
      @Nullable Node writer,
      List<DatanodeStorageInfo> chosen,
      boolean returnChosen,
      @Nullable Set<Node> excluded,
      long bytes,
      BlockStoragePolicy storage,
      @Nullable EnumSet<AddBlockFlag> flags,
      @Nullable EnumMap<StorageType, Integer> types) {
    return wrapped.chooseTarget(
        path, wanted, writer, chosen, returnChosen, excluded, bytes, storage, flags, types);
  }

  @Override
  public final BlockPlacementStatus verifyBlockPlacement(DatanodeInfo[] holders, int blocks) {
    return wrapped.verifyBlockPlacement(holders, blocks);
  }

  @Override
  public final List<DatanodeStorageInfo> chooseReplicasToDelete(
      Collection<DatanodeStorageInfo> available,
      Collection<DatanodeStorageInfo> candidates,
      int expected,
      List<StorageType> excessTypes,
      @Nullable DatanodeDescriptor added,
      @Nullable DatanodeDescriptor hint) {
    return wrapped.chooseReplicasToDelete(
        available, candidates, expected, excessTypes, added, hint);
  }

  @Override
  public final boolean isMovable(
      Collection<DatanodeInfo> holders, DatanodeInfo source, DatanodeInfo target) {
    return wrapped.isMovable(holders, source, target);
  }

  @Override
  public final void adjustSetsWithChosenReplica(
      Map<String, List<DatanodeStorageInfo>> racks,
      List<DatanodeStorageInfo> moreThanOne,
      List<DatanodeStorageInfo> exactlyOne,
      DatanodeStorageInfo chosen) {
    wrapped.adjustSetsWithChosenReplica(racks, moreThanOne, exactlyOne, chosen);
  }

  @Override
  public final <T> void splitNodesWithRack(
      Iterable<T> available,
      Collection<T> candidates,
      Map<String, List<T>> racks,
      List<T> moreThanOne,
      List<T> exactlyOne) {
    wrapped.splitNodesWithRack(available, candidates, racks, moreThanOne, exactlyOne);
  }

  @Override
  public final void setExcludeSlowNodesEnabled(boolean enabled) {
    wrapped.setExcludeSlowNodesEnabled(enabled);
  }

  @Override
  public final boolean getExcludeSlowNodesEnabled() {
    return wrapped.getExcludeSlowNodesEnabled();
  }

  // Hadoop 3.3 lacks these two, and so never calls them.

  @Override
  public final void setMinBlocksForWrite(int blocks) {
    wrapped.setMinBlocksForWrite(blocks);
  }

  @Override
  public final int getMinBlocksForWrite() {
    return wrapped.getMinBlocksForWrite();
  }
}
