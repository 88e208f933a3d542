package io.spoor.hdfs.internal.pacing;

import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.internal.policy.pacing.Standing;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicy;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockPlacementPolicyRackFaultTolerant;
import org.apache.hadoop.hdfs.server.blockmanagement.DatanodeDescriptor;
import org.apache.hadoop.hdfs.server.blockmanagement.SpoorNameNodeView;

/**
 * The DataNodes that could take a block in this round, rack by rack, the freest first. A search
 * looks only at the head of each rack, so it costs little in a large cluster.
 */
final class Racks {
  /** The search in a rack ends after so many DataNodes that the caller does not want. */
  private static final int MOST_UNSUITED = 16;

  /** Where the DataNodes that could take a group's block have room for it. */
  enum Room {
    SOME,
    NONE,
    ONLY_IN_WORSE_RACKS,
    NO_CANDIDATE
  }

  /** A DataNode with its standing when it was last given something. */
  record Candidate(DatanodeDescriptor node, Standing standing, int turn) {
    static final Comparator<Candidate> ORDER =
        Comparator.comparing(Candidate::standing).thenComparingInt(Candidate::turn);
  }

  private final BlockPlacementPolicy wrapped;
  private final Windows windows;
  private final long staleMillis;
  private final Map<StorageType, Map<String, NavigableSet<Candidate>>> byType =
      new EnumMap<>(StorageType.class);
  private final IdentityHashMap<DatanodeDescriptor, Candidate> current = new IdentityHashMap<>();
  private int turns;

  Racks(BlockPlacementPolicy wrapped, Windows windows, long staleMillis) {
    this.wrapped = wrapped;
    this.windows = windows;
    this.staleMillis = staleMillis;
  }

  /** Drops the last round's lists. New ones are made when they are first needed. */
  void forget() {
    byType.clear();
    current.clear();
    turns = 0;
  }

  private Map<String, NavigableSet<Candidate>> with(StorageType type) {
    Map<String, NavigableSet<Candidate>> racks = byType.get(type);
    if (racks == null) {
      racks = new LinkedHashMap<>();
      for (DatanodeDescriptor node : windows.nodes()) {
        if (node.hasStorageType(type) && isFit(node)) {
          racks
              .computeIfAbsent(node.getNetworkLocation(), rack -> new TreeSet<>(Candidate.ORDER))
              .add(current.computeIfAbsent(node, this::candidate));
        }
      }
      byType.put(type, racks);
    }
    return racks;
  }

  private boolean isFit(DatanodeDescriptor node) {
    return node.isInService()
        && !node.isStale(staleMillis)
        && !windows.of(node).isStuck()
        && !SpoorNameNodeView.findsOverloaded(wrapped, node);
  }

  private Candidate candidate(DatanodeDescriptor node) {
    return new Candidate(node, windows.standing(node), turns++);
  }

  /** Moves a DataNode that was given a block to its new place. */
  void update(DatanodeDescriptor node) {
    Candidate before = current.get(node);
    if (before != null) {
      Candidate after = candidate(node);
      current.put(node, after);
      for (Map<String, NavigableSet<Candidate>> racks : byType.values()) {
        NavigableSet<Candidate> rack = racks.get(node.getNetworkLocation());
        if (rack != null && rack.remove(before)) {
          rack.add(after);
        }
      }
    }
  }

  /** Returns the freest DataNode of each rack that could take a block of the group. */
  List<Candidate> heads(
      TargetRequest request, StorageType type, Predicate<DatanodeDescriptor> suits) {
    List<Candidate> heads = new ArrayList<>();
    for (NavigableSet<Candidate> rack : with(type).values()) {
      Iterator<Candidate> all = rack.iterator();
      for (int unsuited = 0; unsuited < MOST_UNSUITED && all.hasNext(); ) {
        Candidate next = all.next();
        DatanodeDescriptor node = next.node;
        if (node.getRemaining() / (1 + node.getBlocksScheduled()) < request.bytes()) {
          // With nothing to do it would stay at the head, and slow every search of the round.
          all.remove();
        } else if (!request.excluded().contains(node)) {
          if (suits.test(node)) {
            heads.add(next);
            break;
          }
          unsuited++;
        }
      }
    }
    return heads;
  }

  /**
   * Tells whether any DataNode that the wrapped policy might choose has room. If none has, notes
   * that the group waits for them until the given round.
   */
  Room room(TargetRequest request, long comesBack) {
    StorageType type = request.storage().getStorageTypes()[0];
    List<Candidate> heads = heads(request, type, node -> true);
    Crowding crowding = request.crowding();
    ToIntFunction<Candidate> sharing = head -> crowding.inRack(head.node);
    if (heads.isEmpty()) {
      return Room.NO_CANDIDATE;
    }
    int most = Integer.MAX_VALUE;
    if (wrapped instanceof BlockPlacementPolicyRackFaultTolerant) {
      // That policy takes any rack with less than its even share, or else the emptiest.
      int share = (request.placed().size() + 1) / with(type).size();
      most = Math.max(share - 1, heads.stream().mapToInt(sharing).min().orElseThrow());
    }
    boolean worse = false;
    for (Candidate head : heads) {
      if (!head.standing.full()) {
        if (sharing.applyAsInt(head) <= most) {
          return Room.SOME;
        }
        worse = true;
      }
    }
    for (Candidate head : heads) {
      if (sharing.applyAsInt(head) <= most) {
        windows.await(head.node, comesBack);
      }
    }
    return worse ? Room.ONLY_IN_WORSE_RACKS : Room.NONE;
  }
}
