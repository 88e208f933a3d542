package io.spoor.hdfs.internal.pacing;

import io.spoor.hdfs.internal.pacing.Racks.Candidate;
import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.internal.policy.pacing.Standing;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.AvailableSpaceBlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.AvailableSpaceRackFaultTolerantBlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyDefault;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyWithUpgradeDomain;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;

/**
 * Finds a DataNode with less to do than the one that the wrapped policy chose, in a place that is
 * no worse. The wrapped policy is then asked for a target near that DataNode. Hadoop's policies
 * answer with the DataNode itself if it passes their checks, and neither search nor log for that.
 */
record Substitutes(BlockPlacementPolicy wrapped, Racks racks, Windows windows) {
  /** Hadoop's policies for available space take disks within five points to be equally full. */
  private static final float ALIKE_PERCENT = 5;

  /** These keep a group's blocks apart only by rack and upgrade domain, as is checked here. */
  private static final List<Class<?>> UNDERSTOOD =
      List.of(
          BlockPlacementPolicyDefault.class,
          BlockPlacementPolicyRackFaultTolerant.class,
          BlockPlacementPolicyWithUpgradeDomain.class,
          AvailableSpaceBlockPlacementPolicy.class,
          AvailableSpaceRackFaultTolerantBlockPlacementPolicy.class);

  /** Looks for a substitute for the first of the targets. */
  Optional<DatanodeStorageInfo> find(TargetRequest whole, List<DatanodeStorageInfo> targets) {
    DatanodeStorageInfo chosen = targets.get(0);
    DatanodeDescriptor node = chosen.getDatanodeDescriptor();
    Standing toBeat = windows.standing(node);
    if (toBeat.load() == 0) {
      return Optional.empty();
    }
    TargetRequest request = whole.after(targets.subList(1, targets.size()));
    Crowding crowding = request.crowding();
    Predicate<DatanodeDescriptor> goodRack =
        other -> crowding.inRack(other) <= crowding.inRack(node);
    Predicate<DatanodeDescriptor> suits =
        other -> crowding.inDomain(other) <= crowding.inDomain(node) && hasAsMuchSpace(other, node);
    // Told of the other blocks, a policy that is short of racks would log that once more.
    TargetRequest question = UNDERSTOOD.contains(wrapped.getClass()) ? request.alone() : request;
    return racks.heads(request, chosen.getStorageType(), suits).stream()
        .filter(head -> head.standing().compareTo(toBeat) < 0 && goodRack.test(head.node()))
        .min(Candidate.ORDER)
        .map(Candidate::node)
        .flatMap(freest -> question.nearTo(freest).putTo(wrapped).stream().findAny())
        .filter(answer -> !request.rulesOut(answer))
        .filter(answer -> goodRack.and(suits).test(answer.getDatanodeDescriptor()))
        .filter(answer -> windows.standing(answer.getDatanodeDescriptor()).compareTo(toBeat) < 0)
        .filter(answer -> answer.getStorageType() == chosen.getStorageType())
        .filter(answer -> lacking(request, answer) <= lacking(request, chosen));
  }

  private boolean hasAsMuchSpace(DatanodeDescriptor node, DatanodeDescriptor chosen) {
    boolean prefersSpace =
        wrapped instanceof AvailableSpaceRackFaultTolerantBlockPlacementPolicy
            || wrapped instanceof AvailableSpaceBlockPlacementPolicy;
    return !prefersSpace || node.getDfsUsedPercent() < chosen.getDfsUsedPercent() + ALIKE_PERCENT;
  }

  /** Returns the copies that the wrapped policy would still ask for, with this target. */
  private int lacking(TargetRequest request, DatanodeStorageInfo target) {
    DatanodeInfo[] holders =
        Stream.concat(request.placed().stream(), Stream.of(target))
            .map(DatanodeStorageInfo::getDatanodeDescriptor)
            .toArray(DatanodeInfo[]::new);
    return wrapped.verifyBlockPlacement(holders, holders.length).getAdditionalReplicasRequired();
  }
}
