package io.spoor.hdfs.internal.pacing;

import io.spoor.policy.internal.Need;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.AvailableSpaceBlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.AvailableSpaceRackFaultTolerantBlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeStorageInfo;
import org.apache.hadoop.net.InnerNode;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.apache.hadoop.net.NodeBase;

/**
 * Finds a DataNode with less to do than the one that the wrapped policy chose, in a place that is
 * no worse. The wrapped policy is asked again with the busy DataNodes ruled out, so its own rules
 * hold for the substitute too. Its answer is checked, since it settles for less when it must.
 */
final class Substitutes {
  /**
   * The most DataNodes to compare: the cluster, or else the chosen DataNode's rack. Where both are
   * larger there is no substitute, and the wrapped policy's next draws find the free DataNodes.
   */
  private static final int MOST_COMPARED = 100;

  /** Loads that differ by less are alike: about two rebuilds. */
  private static final double ALIKE = 0.15;

  /** Hadoop's policies for available space take disks within five points to be equally full. */
  private static final float ALIKE_PERCENT = 5;

  private final BlockPlacementPolicy wrapped;
  private final NetworkTopology topology;
  private final Windows windows;
  private final long staleMillis;
  private final boolean prefersSpace;

  /**
   * What the search gave.
   *
   * @param onlyWorse whether DataNodes were free, but all in worse places
   */
  record Found(Optional<DatanodeStorageInfo> substitute, boolean onlyWorse) {
    static final Found NOTHING = new Found(Optional.empty(), false);
  }

  Substitutes(
      BlockPlacementPolicy wrapped, NetworkTopology topology, Windows windows, long staleMillis) {
    this.wrapped = wrapped;
    this.topology = topology;
    this.windows = windows;
    this.staleMillis = staleMillis;
    prefersSpace =
        wrapped instanceof AvailableSpaceRackFaultTolerantBlockPlacementPolicy
            || wrapped instanceof AvailableSpaceBlockPlacementPolicy;
  }

  /** Looks for a substitute for the first of the targets. */
  Found find(TargetRequest whole, List<DatanodeStorageInfo> targets, Need need) {
    DatanodeStorageInfo chosen = targets.get(0);
    DatanodeDescriptor node = chosen.getDatanodeDescriptor();
    double toBeat =
        windows.admits(node, need) ? windows.load(node) - ALIKE : Double.POSITIVE_INFINITY;
    List<DatanodeDescriptor> compared = toBeat > 0 ? neighbours(node) : List.of();
    List<DatanodeDescriptor> free =
        compared.stream()
            .filter(other -> windows.load(other) < toBeat && windows.admits(other, need))
            .toList();
    if (free.isEmpty()) {
      return Found.NOTHING;
    }
    TargetRequest request = whole.after(targets.subList(1, targets.size()));
    List<DatanodeDescriptor> able =
        free.stream().filter(other -> canStore(other, chosen, request)).toList();
    List<DatanodeDescriptor> good =
        able.stream().filter(other -> isNoWorse(other, node, request)).toList();
    if (good.isEmpty()) {
      return new Found(Optional.empty(), !able.isEmpty());
    }
    DatanodeDescriptor freest =
        good.stream().min(Comparator.comparingDouble(windows::load)).orElseThrow();
    List<DatanodeDescriptor> offered =
        good.stream().filter(other -> windows.load(other) <= windows.load(freest) + ALIKE).toList();
    List<DatanodeDescriptor> others = new ArrayList<>(compared);
    others.removeAll(offered);
    // Hadoop's policy takes the DataNode that it is to be near without looking at its load or
    // weighing its space. Given one that is ruled out, it chooses properly within that rack.
    DatanodeDescriptor near =
        others.stream()
            .filter(other -> topology.isOnSameRack(other, freest))
            .findAny()
            .orElse(freest);
    return new Found(
        request.without(others).nearTo(near).putTo(wrapped).stream()
            .filter(answer -> offered.contains(answer.getDatanodeDescriptor()))
            .filter(answer -> answer.getStorageType() == chosen.getStorageType())
            .filter(answer -> lacking(request, answer) <= lacking(request, chosen))
            .findAny(),
        false);
  }

  private List<DatanodeDescriptor> neighbours(DatanodeDescriptor node) {
    List<Node> nodes = List.of();
    if (topology.getNumOfLeaves() <= MOST_COMPARED) {
      nodes = topology.getLeaves(NodeBase.ROOT);
    } else if (wrapped instanceof BlockPlacementPolicyRackFaultTolerant
        && node.getParent() instanceof InnerNode rack
        && rack.getNumOfLeaves() <= MOST_COMPARED) {
      // Only this family of policies can be led to a rack.
      nodes = topology.getDatanodesInRack(node.getNetworkLocation());
    }
    return nodes.stream()
        .filter(DatanodeDescriptor.class::isInstance)
        .map(DatanodeDescriptor.class::cast)
        .toList();
  }

  /** The wrapped policy checks these too, but logs a warning if it finds nobody. */
  private boolean canStore(
      DatanodeDescriptor node, DatanodeStorageInfo chosen, TargetRequest request) {
    return !request.excluded().contains(node)
        && node.isInService()
        && !node.isStale(staleMillis)
        && node.getRemaining() / (1 + node.getBlocksScheduled()) >= request.bytes()
        && node.hasStorageType(chosen.getStorageType());
  }

  private boolean isNoWorse(
      DatanodeDescriptor node, DatanodeDescriptor chosen, TargetRequest request) {
    return Stream.<Function<DatanodeInfo, String>>of(
                DatanodeInfo::getNetworkLocation,
                other -> Objects.requireNonNullElse(other.getUpgradeDomain(), other.getXferAddr()))
            .allMatch(zone -> sharing(request, zone, node) <= sharing(request, zone, chosen))
        && (!prefersSpace || node.getDfsUsedPercent() < chosen.getDfsUsedPercent() + ALIKE_PERCENT);
  }

  /** Returns how many blocks of the group are in a DataNode's rack or upgrade domain. */
  private static int sharing(
      TargetRequest request, Function<DatanodeInfo, String> zone, DatanodeInfo node) {
    String own = zone.apply(node);
    int blocks = 0;
    for (DatanodeStorageInfo copy : request.placed()) {
      blocks += own.equals(zone.apply(copy.getDatanodeDescriptor())) ? 1 : 0;
    }
    return blocks;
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
