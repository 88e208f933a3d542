package io.spoor.hdfs.internal.inspect;

import io.spoor.hdfs.internal.cluster.BlockIds;
import io.spoor.hdfs.internal.cluster.BlockSweep;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.move.Capacity;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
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
 */
record GroupSample(long noSpare, boolean misplaced) {
  static final GroupSample NONE = new GroupSample(0, false);

  private static final int NODES = 8;

  static GroupSample take(ClusterClient cluster, List<DatanodeInfo> live) {
    List<DatanodeInfo> usable = live.stream().filter(node -> !node.isDecommissioned()).toList();
    List<DatanodeInfo> inService = live.stream().filter(DatanodeInfo::isInService).toList();
    Map<String, String> racks =
        usable.stream()
            .collect(
                Collectors.toMap(DatanodeInfo::getDatanodeUuid, DatanodeInfo::getNetworkLocation));
    Map<List<Integer>, Boolean> avoidable = new HashMap<>();
    BlockIds seen = new BlockIds();
    long noSpare = 0;
    boolean misplaced = false;
    try {
      // In safe mode the NameNode would have the call repeated for a minute, and then refuse it.
      cluster.requireWritable();
      for (DatanodeInfo node :
          usable.stream()
              .sorted(Comparator.comparingInt(DatanodeInfo::getNumBlocks).reversed())
              .limit(NODES)
              .toList()) {
        for (BlockWithLocations block : new BlockSweep(cluster.blocks(), node).page()) {
          if (block instanceof StripedBlockWithLocations group
              && group.getBlock().getNumBytes() != BlockCommand.NO_ACK
              && seen.add(group.getBlock().getBlockId())) {
            int needed =
                (int)
                    Math.min(
                        group.getDataBlockNum(),
                        (group.getBlock().getNumBytes() - 1) / group.getCellSize() + 1);
            Exposure exposure = Exposure.of(places(group, racks), needed);
            noSpare += exposure.spare() == 0 ? 1 : 0;
            misplaced |=
                exposure.spare() > 0
                    && exposure.fatalRack().isPresent()
                    && avoidable.computeIfAbsent(
                        List.of(needed, exposure.spare()),
                        shape ->
                            Capacity.survivesRackLoss(
                                inService, needed + exposure.spare(), exposure.spare()));
          }
        }
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(GroupSample.class).info("Cannot sample the groups: {}", e.toString());
    }
    return new GroupSample(noSpare, misplaced);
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
