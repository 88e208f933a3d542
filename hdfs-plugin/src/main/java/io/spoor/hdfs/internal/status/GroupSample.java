package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.placement.Crowding;
import io.spoor.hdfs.internal.placement.Exposure;
import io.spoor.hdfs.internal.walk.BlockIds;
import io.spoor.hdfs.internal.walk.BlockSweep;
import java.io.IOException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.StripedBlockWithLocations;
import org.slf4j.LoggerFactory;

/**
 * A look at up to 2,000 blocks on each of the fullest DataNodes, which takes no walk. In a small
 * cluster that is every group.
 *
 * @param noSpare how many groups it showed with no block to spare
 * @param misplaced whether it showed a group that a single rack could destroy, and need not
 * @param tooFewRacks the same where the racks allow no better
 * @param lacking how many it showed that lack a block in service
 * @param taken whether the NameNode gave a sample
 * @param whole whether that was every block
 */
public record GroupSample(
    long noSpare,
    boolean misplaced,
    boolean tooFewRacks,
    long lacking,
    boolean taken,
    boolean whole) {
  static final GroupSample NONE = new GroupSample(0, false, false, 0, false, false);

  private static final int NODES = 8;

  /** A cluster of up to so many DataNodes and blocks is looked at in full. */
  private static final int ALL_NODES = 40;

  private static final int ALL_BLOCKS = 16_000;

  static GroupSample take(
      ClusterClient cluster,
      List<DatanodeInfo> live,
      Collection<ErasureCodingPolicyInfo> policies) {
    List<DatanodeInfo> usable = live.stream().filter(node -> !node.isDecommissioned()).toList();
    boolean whole =
        usable.size() <= ALL_NODES
            && usable.stream().mapToLong(DatanodeInfo::getNumBlocks).sum() <= ALL_BLOCKS;
    try {
      // In safe mode the NameNode would have the call repeated for a minute, and then refuse it.
      cluster.requireWritable();
      if (!cluster.isSuperuser()) {
        return NONE;
      }
      Tally tally = new Tally(usable, policies);
      for (DatanodeInfo node :
          usable.stream()
              .sorted(Comparator.comparingInt(DatanodeInfo::getNumBlocks).reversed())
              .limit(whole ? ALL_NODES : NODES)
              .toList()) {
        List<BlockWithLocations> page = new BlockSweep(cluster.blocks(), node).page();
        whole &= page.size() >= node.getNumBlocks();
        page.forEach(tally::add);
      }
      return new GroupSample(
          tally.noSpare, tally.misplaced, tally.tooFewRacks, tally.lacking, true, whole);
    } catch (IOException e) {
      LoggerFactory.getLogger(GroupSample.class).info("Cannot sample the groups: {}", e.toString());
      return NONE;
    }
  }

  private static final class Tally {
    private final List<DatanodeInfo> inService;
    private final Map<String, String> racks;
    private final Set<String> staying;
    private final boolean severalRacks;
    private final Collection<ErasureCodingPolicyInfo> policies;
    private final Map<List<Integer>, Boolean> avoidable = new HashMap<>();
    private final BlockIds seen = new BlockIds();
    private long noSpare;
    private long lacking;
    private boolean misplaced;
    private boolean tooFewRacks;

    Tally(List<DatanodeInfo> usable, Collection<ErasureCodingPolicyInfo> policies) {
      this.policies = policies;
      inService = usable.stream().filter(DatanodeInfo::isInService).toList();
      staying = inService.stream().map(DatanodeInfo::getDatanodeUuid).collect(Collectors.toSet());
      racks =
          usable.stream()
              .collect(
                  Collectors.toMap(
                      DatanodeInfo::getDatanodeUuid, DatanodeInfo::getNetworkLocation));
      severalRacks =
          inService.stream().map(DatanodeInfo::getNetworkLocation).distinct().count() > 1;
    }

    void add(BlockWithLocations block) {
      if (block instanceof StripedBlockWithLocations group
          && group.getBlock().getNumBytes() != BlockCommand.NO_ACK
          && seen.add(group.getBlock().getBlockId())) {
        int needed =
            (int)
                Math.min(
                    group.getDataBlockNum(),
                    (group.getBlock().getNumBytes() - 1) / group.getCellSize() + 1);
        List<Exposure.Place> places = places(group, racks);
        Exposure exposure = Exposure.of(places, needed);
        noSpare += exposure.spare() == 0 ? 1 : 0;
        List<Exposure.Place> kept =
            places.stream().filter(place -> staying.contains(place.node())).toList();
        lacking += lacks(group, Exposure.of(kept, needed).spare()) ? 1 : 0;
        if (exposure.spare() > 0 && exposure.fatalRack().isPresent()) {
          boolean better =
              avoidable.computeIfAbsent(
                  List.of(needed, exposure.spare()),
                  shape ->
                      Crowding.survivesRackLoss(
                          inService, needed + exposure.spare(), exposure.spare()));
          misplaced |= better;
          tooFewRacks |= !better && severalRacks;
        }
      }
    }

    /** The list names no policy, so the group is held to the narrowest one that it can be of. */
    private boolean lacks(StripedBlockWithLocations group, int spare) {
      int highest =
          IntStream.range(0, group.getIndices().length)
              .map(i -> group.getIndices()[i])
              .max()
              .orElse(0);
      return policies.stream()
              .map(ErasureCodingPolicyInfo::getPolicy)
              .filter(
                  policy ->
                      policy.getNumDataUnits() == group.getDataBlockNum()
                          && policy.getCellSize() == group.getCellSize())
              .mapToInt(ErasureCodingPolicy::getNumParityUnits)
              .filter(parity -> group.getDataBlockNum() + parity > highest)
              .min()
              .orElse(0)
          > spare;
    }
  }

  private static List<Exposure.Place> places(
      StripedBlockWithLocations group, Map<String, String> racks) {
    String[] nodes = group.getDatanodeUuids();
    return IntStream.range(0, nodes.length)
        .filter(i -> racks.containsKey(nodes[i]))
        .mapToObj(
            i ->
                new Exposure.Place(
                    group.getIndices()[i], nodes[i], racks.getOrDefault(nodes[i], "")))
        .toList();
  }
}
