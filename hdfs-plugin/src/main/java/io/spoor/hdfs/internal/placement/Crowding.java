package io.spoor.hdfs.internal.placement;

import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * How many blocks of one group each rack and each upgrade domain holds. The next block belongs in a
 * rack that holds fewest, and among those in an upgrade domain that does.
 */
public final class Crowding implements Comparator<DatanodeInfo> {
  private final Map<String, Integer> racks = new HashMap<>();
  private final Map<String, Integer> domains = new HashMap<>();

  public void add(DatanodeInfo holder) {
    racks.merge(holder.getNetworkLocation(), 1, Integer::sum);
    String domain = holder.getUpgradeDomain();
    if (domain != null && !domain.isEmpty()) {
      domains.merge(domain, 1, Integer::sum);
    }
  }

  public int inRack(DatanodeInfo node) {
    return racks.getOrDefault(node.getNetworkLocation(), 0);
  }

  public int inDomain(DatanodeInfo node) {
    return domains.getOrDefault(node.getUpgradeDomain(), 0);
  }

  /** The better place for the next block comes first. */
  @Override
  public int compare(DatanodeInfo one, DatanodeInfo other) {
    int byRack = inRack(one) - inRack(other);
    return byRack != 0 ? byRack : inDomain(one) - inDomain(other);
  }

  /** Returns the best places among some DataNodes that hold no block of the group. */
  public List<DatanodeInfo> best(List<DatanodeInfo> free) {
    return free.stream()
        .min(this)
        .map(least -> free.stream().filter(node -> compare(node, least) == 0).toList())
        .orElse(List.of());
  }

  /**
   * Tells whether some DataNodes can hold so many blocks, with no more in any rack than may be
   * lost.
   */
  public static boolean survivesRackLoss(Collection<DatanodeInfo> nodes, int blocks, int parity) {
    Crowding full = new Crowding();
    nodes.forEach(full::add);
    return full.racks.values().stream().mapToInt(inRack -> Math.min(inRack, parity)).sum()
        >= blocks;
  }
}
