package io.spoor.cluster.pacing;

import io.spoor.hdfs.internal.pacing.Pacer;
import io.spoor.hdfs.internal.pacing.TargetRequest;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.AddBlockFlag;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.FSClusterStats;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorPlacementBase;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.jspecify.annotations.Nullable;

/** Spoor's pacing on a clock that a test moves. It keeps its answers, and catches no fault. */
final class ClockedPolicy extends SpoorPlacementBase {
  /** A question of the NameNode about the block with that number, and the answer. */
  record Answer(int block, TargetRequest request, List<DatanodeStorageInfo> targets) {}

  final List<Answer> answers = new ArrayList<>();
  long nanos;
  private @Nullable Pacer pacer;

  @Override
  protected BlockPlacementPolicy create(Configuration conf) {
    return new BlockPlacementPolicyRackFaultTolerant();
  }

  @Override
  protected void serve(
      Configuration conf,
      FSClusterStats stats,
      NetworkTopology topology,
      BlockPlacementPolicy inner) {
    pacer = new Pacer(conf, stats, topology, this, inner, new AtomicLong(), () -> nanos);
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
    DatanodeDescriptor near = (DatanodeDescriptor) Objects.requireNonNull(writer);
    TargetRequest request =
        new TargetRequest(
            path, wanted, near, chosen, Objects.requireNonNull(excluded), bytes, storage);
    DatanodeStorageInfo[] targets = Objects.requireNonNull(pacer).choose(request);
    answers.add(new Answer(Integer.parseInt(path), request, List.of(targets)));
    return targets;
  }
}
