package io.spoor.hdfs.internal.pacing;

import io.spoor.internal.policy.pacing.CopyWindow;
import io.spoor.internal.policy.pacing.RebuildWindow;
import io.spoor.internal.policy.pacing.RebuildWindow.Counts;
import io.spoor.internal.policy.pacing.RebuildWindow.Limits;
import io.spoor.internal.policy.pacing.Standing;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorNameNodeView;
import org.apache.hadoop.net.InnerNode;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.Node;
import org.apache.hadoop.net.NodeBase;

/** The window of each live DataNode, as of the start of the round and with what it got since. */
final class Windows {
  private final NetworkTopology topology;
  private final List<DatanodeDescriptor> nodes = new ArrayList<>();
  private final IdentityHashMap<DatanodeDescriptor, CopyWindow> senders = new IdentityHashMap<>();
  private IdentityHashMap<DatanodeDescriptor, RebuildWindow> windows = new IdentityHashMap<>();

  /**
   * For each DataNode that a group was held for, the round by which that group has come up again.
   */
  private final IdentityHashMap<DatanodeDescriptor, Long> awaited = new IdentityHashMap<>();

  private long round;

  private Limits limits = new Limits(0, 0, 0, 0);

  Windows(NetworkTopology topology) {
    this.topology = topology;
  }

  /** Looks at every live DataNode, and forgets the others. */
  void observe(long number) {
    round = number;
    nodes.clear();
    collect(NodeBase.ROOT);
    IdentityHashMap<DatanodeDescriptor, RebuildWindow> before = windows;
    windows = new IdentityHashMap<>(nodes.size());
    for (DatanodeDescriptor node : nodes) {
      RebuildWindow window = before.remove(node);
      if (window != null) {
        window.observe(round, counts(node));
        windows.put(node, window);
      }
    }
    RebuildWindow.compare(windows.values());
    senders.keySet().removeIf(node -> !node.isDecommissionInProgress());
    awaited.values().removeIf(until -> until < round);
  }

  /** Unlike {@code getLeaves}, this copies each list under the topology's lock. */
  private void collect(String location) {
    // For a rack that has just lost its last DataNode, older versions of Hadoop return null.
    List<Node> children = topology.getDatanodesInRack(location);
    for (Node child : children == null ? List.<Node>of() : children) {
      if (child instanceof DatanodeDescriptor node) {
        nodes.add(node);
      } else if (child instanceof InnerNode) {
        collect(NodeBase.getPath(child));
      }
    }
  }

  void setLimits(Limits now) {
    limits = now;
  }

  List<DatanodeDescriptor> nodes() {
    return nodes;
  }

  RebuildWindow of(DatanodeDescriptor node) {
    return windows.computeIfAbsent(node, first -> new RebuildWindow(round, counts(node)));
  }

  /** Returns the windows of the holders of a group that are decommissioning. */
  List<CopyWindow> senders(Collection<Node> holders) {
    List<CopyWindow> found = new ArrayList<>();
    for (Node holder : holders) {
      if (holder instanceof DatanodeDescriptor node && node.isDecommissionInProgress()) {
        int queued = SpoorNameNodeView.queuedCopies(node);
        CopyWindow window = senders.computeIfAbsent(node, first -> new CopyWindow(round, queued));
        window.observe(round, queued);
        found.add(window);
      }
    }
    return found;
  }

  private static Counts counts(DatanodeDescriptor node) {
    return new Counts(
        node.getBlocksScheduled(),
        node.getNumberOfBlocksToBeErasureCoded(),
        SpoorNameNodeView.queuedCopies(node));
  }

  Standing standing(DatanodeDescriptor node) {
    return of(node).standing(limits);
  }

  boolean isBusySource(DatanodeDescriptor node) {
    return of(node).isBusySource(limits.maxStreams());
  }

  /** Notes that a group waits for a DataNode. */
  void await(DatanodeDescriptor node, long comesBack) {
    awaited.put(node, comesBack);
  }

  /** Tells whether a DataNode has run out of orders while a group waits for it. */
  boolean hasStarved() {
    return nodes.stream().anyMatch(node -> awaited.containsKey(node) && of(node).hasRunDry());
  }
}
