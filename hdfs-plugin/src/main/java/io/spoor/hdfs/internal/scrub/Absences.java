package io.spoor.hdfs.internal.scrub;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.walk.BlockIds;
import io.spoor.hdfs.internal.walk.BlockSweep;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.DatanodeReportType;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;

/** Knows why the NameNode may list no holder for a block that is not lost. */
final class Absences {
  private static final long FRESH_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final ClusterClient cluster;

  /** The groups of each DataNode in maintenance, which do not change while it is. */
  private final Map<DatanodeInfo, BlockIds> resting = new HashMap<>();

  private Optional<String> general = Optional.empty();
  private long asked;

  Absences(ClusterClient cluster) {
    this.cluster = cluster;
    asked = cluster.ticker().nanos() - 2 * FRESH_NANOS;
  }

  Optional<String> cause(LocatedGroup group) throws IOException {
    if (cluster.ticker().nanos() - asked > FRESH_NANOS) {
      general = Outages.outlast(cluster.ticker(), this::ask);
      asked = cluster.ticker().nanos();
    }
    return general.isPresent()
        ? general
        : resting.entrySet().stream()
            .filter(node -> node.getValue().contains(group.id()))
            .map(node -> node.getKey().getXferAddr() + " is in maintenance")
            .findAny();
  }

  private Optional<String> ask() throws IOException {
    if (cluster.fs().getClient().setSafeMode(SafeModeAction.SAFEMODE_GET, true)) {
      return Optional.of(
          "the NameNode is in safe mode, and may not have heard from every DataNode");
    }
    try {
      return askAsSuperuser();
    } catch (IOException e) {
      if (!ClusterClient.isDenied(e)) {
        throw e;
      }
      JsonNode counts =
          NameNodeWeb.beans(cluster.fs(), "qry=Hadoop:service=NameNode,name=FSNamesystemState");
      boolean any =
          counts.findPath("NumInMaintenanceLiveDataNodes").asInt() > 0
              || counts.findPath("NumInMaintenanceDeadDataNodes").asInt() > 0;
      return any
          ? Optional.of("its DataNode may be one of those in maintenance")
          : Optional.empty();
    }
  }

  private Optional<String> askAsSuperuser() throws IOException {
    DatanodeInfo[] away = cluster.fs().getDataNodeStats(DatanodeReportType.IN_MAINTENANCE);
    resting.keySet().retainAll(Arrays.asList(away));
    for (DatanodeInfo node : away) {
      if (!resting.containsKey(node)) {
        BlockSweep sweep = new BlockSweep(cluster.blocks(), node);
        while (!sweep.isOver()) {
          sweep.page().forEach(sweep::pass);
        }
        if (sweep.unlisted() > node.getNumBlocks() / 100) {
          return Optional.of(node.getXferAddr() + " is in maintenance, and may hold it");
        }
        resting.put(node, sweep.passed());
      }
    }
    return Arrays.stream(cluster.fs().getDataNodeStats(DatanodeReportType.LIVE))
        .filter(node -> node.getLastBlockReportTime() == 0)
        .findAny()
        .map(node -> node.getXferAddr() + " has not yet reported its blocks");
  }
}
