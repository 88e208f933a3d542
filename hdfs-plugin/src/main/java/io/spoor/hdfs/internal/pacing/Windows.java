package io.spoor.hdfs.internal.pacing;

import io.spoor.policy.internal.CopyWindow;
import io.spoor.policy.internal.Need;
import io.spoor.policy.internal.RebuildWindow;
import io.spoor.policy.internal.RebuildWindow.Counts;
import io.spoor.policy.internal.RebuildWindow.Limits;
import java.util.ArrayList;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.List;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorNameNodeView;
import org.apache.hadoop.net.Node;

/**
 * The window of each DataNode. One is brought up to date when a round first looks at it, so a round
 * costs no more in a large cluster.
 */
final class Windows {
  private static final int ROUNDS_BETWEEN_SWEEPS = 1000;

  private final IdentityHashMap<DatanodeDescriptor, RebuildWindow> windows =
      new IdentityHashMap<>();
  private final IdentityHashMap<DatanodeDescriptor, CopyWindow> senders = new IdentityHashMap<>();
  private Limits limits;
  private long round;
  private long swept;

  Windows(Limits limits) {
    this.limits = limits;
  }

  void beginRound(long number, int maxStreams) {
    round = number;
    limits = new Limits(maxStreams, limits.threads(), limits.heartbeatRounds());
    if (round - swept >= ROUNDS_BETWEEN_SWEEPS) {
      swept = round;
      windows.keySet().removeIf(node -> !node.isAlive());
      senders.keySet().removeIf(node -> !node.isDecommissionInProgress());
    }
  }

  RebuildWindow of(DatanodeDescriptor node) {
    RebuildWindow window = windows.get(node);
    if (window == null) {
      window = new RebuildWindow(round, counts(node));
      windows.put(node, window);
    } else if (window.round() < round) {
      window.observe(round, counts(node));
    }
    return window;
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

  boolean admits(DatanodeDescriptor node, Need need) {
    return of(node).admits(need.kind(), limits);
  }

  double load(DatanodeDescriptor node) {
    return of(node).load(limits);
  }

  boolean isBusySource(DatanodeDescriptor node) {
    return of(node).isBusySource(limits);
  }
}
