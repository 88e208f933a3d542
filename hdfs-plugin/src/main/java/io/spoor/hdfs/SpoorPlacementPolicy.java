package io.spoor.hdfs;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.pacing.Pacer;
import io.spoor.hdfs.internal.pacing.TargetRequest;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.AddBlockFlag;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.FSClusterStats;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorPlacementBase;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.apache.hadoop.util.ReflectionUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Paces the rebuilds of erasure-coded blocks. Name this class in {@code
 * dfs.block.placement.ec.classname}; its methods are for Hadoop alone.
 *
 * <p>It gives each rebuild to the DataNode that can start it soonest. While all have enough to do,
 * it leaves the groups in least danger in the NameNode's queue. So the work is spread evenly, and a
 * group in more danger finds short queues. All else is decided by the policy that {@code
 * dfs.namenode.spoor.wrapped.policy} names, by default Hadoop's.
 */
public final class SpoorPlacementPolicy extends SpoorPlacementBase {
  private static final Logger LOGGER = LoggerFactory.getLogger(SpoorPlacementPolicy.class);
  private static final String WRAPPED_KEY = "dfs.namenode.spoor.wrapped.policy";

  private final AtomicLong faults = new AtomicLong();
  private volatile @Nullable Pacer pacer;

  /** Creates the policy. Hadoop initialises it. */
  public SpoorPlacementPolicy() {}

  @Override
  protected BlockPlacementPolicy create(Configuration conf) {
    Class<? extends BlockPlacementPolicy> usual =
        DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_DEFAULT;
    String name = conf.getTrimmed(WRAPPED_KEY, "");
    if (!name.isEmpty()) {
      try {
        Class<? extends BlockPlacementPolicy> named =
            conf.getClassByName(name).asSubclass(BlockPlacementPolicy.class);
        if (!named.equals(SpoorPlacementPolicy.class)) {
          return ReflectionUtils.newInstance(named, conf);
        }
        throw new IllegalArgumentException("Spoor's policy cannot wrap itself");
      } catch (ClassNotFoundException | RuntimeException | LinkageError e) {
        faults.incrementAndGet();
        LOGGER.error(
            "{} is '{}', which is no usable placement policy, so Spoor wraps {}: {}",
            WRAPPED_KEY,
            name,
            usual.getSimpleName(),
            e.toString());
      }
    }
    return ReflectionUtils.newInstance(usual, conf);
  }

  @Override
  protected void serve(
      Configuration conf,
      FSClusterStats stats,
      NetworkTopology topology,
      BlockPlacementPolicy inner) {
    try {
      pacer = new Pacer(conf, stats, topology, this, inner, faults, Ticker.SYSTEM::nanos);
    } catch (RuntimeException | Error e) {
      faults.incrementAndGet();
      LOGGER.error("Spoor cannot pace rebuilds, so the wrapped policy decides: {}", e.toString());
      LOGGER.debug("The fault in full", e);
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
    Pacer current = pacer;
    // A client that mends its pipeline wants the chosen DataNodes back, and a new block has none.
    boolean repair = !returnChosen && !chosen.isEmpty() && (flags == null || flags.isEmpty());
    if (current != null && repair && wanted > 0) {
      try {
        Set<Node> barred = excluded == null ? Collections.emptySet() : excluded;
        DatanodeDescriptor source =
            writer instanceof DatanodeDescriptor node
                ? node
                : chosen.get(0).getDatanodeDescriptor();
        return current.choose(
            new TargetRequest(path, wanted, source, chosen, barred, bytes, storage));
      } catch (RuntimeException | Error e) {
        // Whatever escapes from here ends the NameNode.
        if (current.countFault()) {
          LOGGER.error(
              "The wrapped policy decides after a fault in Spoor's pacing. Further faults are only counted.",
              e);
        }
      }
    }
    return super.chooseTarget(
        path, wanted, writer, chosen, returnChosen, excluded, bytes, storage, flags);
  }
}
