package io.spoor.hdfs.internal.status;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import io.spoor.hdfs.internal.cluster.NameNodeWeb;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.OrderReport;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;

/**
 * Whether the NameNode paces rebuilds, and what can stand in for that.
 *
 * @param active whether it uses {@code SpoorPlacementPolicy}
 * @param faults what has gone wrong in that policy; the NameNode's log has the first
 * @param multiplier the work multiplier that the DataNodes can keep up with
 * @param measured whether that comes from a backlog which they have had, or from an assumption
 */
public record Pacing(boolean active, long faults, int multiplier, boolean measured) {
  /** The class that paces. */
  public static final String POLICY = "io.spoor.hdfs.SpoorPlacementPolicy";

  /** What twelve spinning disks read in a second. */
  private static final double ASSUMED_READS = 1.2e9;

  /** Orders must come a little more slowly than they are done, or chance fills some queue. */
  private static final double MARGIN = 0.9;

  /**
   * What the DataNodes are like.
   *
   * @param orders the reports of those that answered
   * @param data the most data blocks of an enabled policy
   */
  public record Fleet(int nodes, List<OrderReport> orders, int data, long meanBlockBytes) {
    public static Fleet of(Snapshot snapshot) {
      List<DatanodeInfo> nodes = snapshot.live();
      long blocks = nodes.stream().mapToLong(DatanodeInfo::getNumBlocks).sum();
      long bytes = nodes.stream().mapToLong(DatanodeInfo::getBlockPoolUsed).sum();
      int data =
          snapshot.enabledPolicies().stream()
              .mapToInt(ErasureCodingPolicy::getNumDataUnits)
              .max()
              .orElse(0);
      return new Fleet(
          nodes.size(),
          snapshot.reported(NodeReport::orders),
          data,
          blocks == 0 ? 0 : bytes / blocks);
    }
  }

  public static Pacing read(Snapshot snapshot) {
    DistributedFileSystem fs = snapshot.cluster().fs();
    NameNodeSettings settings = snapshot.settings().get();
    boolean named =
        POLICY.equals(
            settings.conf().getTrimmed(DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY));
    JsonNode beans =
        named
            ? NameNodeWeb.beans(fs, "qry=Hadoop:service=NameNode,name=SpoorPacing*")
            : MissingNode.getInstance();
    long round =
        settings
            .conf()
            .getTimeDuration(
                DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_KEY,
                DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_INTERVAL_SECONDS_DEFAULT,
                TimeUnit.SECONDS,
                TimeUnit.MILLISECONDS);
    return of(
        named, beans, Fleet.of(snapshot), round / 1e3, NameNodeLimits.of(settings).maxStreams());
  }

  /**
   * Works it out.
   *
   * @param beans the policy's metrics, if the NameNode's web port told them
   */
  public static Pacing of(
      boolean named, JsonNode beans, Fleet fleet, double roundSeconds, int maxStreams) {
    double measured = fleet.orders.stream().mapToDouble(OrderReport::perSecond).sum();
    // The NameNode multiplies by all live DataNodes, also those in racks that take no block.
    double each =
        measured > 0
            ? measured / fleet.nodes
            : ASSUMED_READS / (fleet.data + 1) / (double) Math.max(1, fleet.meanBlockBytes);
    int most = Math.max(NameNodeLimits.LEAST.maxStreams(), maxStreams) / 3;
    int multiplier = (int) Math.max(1, Math.min(most, MARGIN * each * roundSeconds));
    OptionalLong faults = beans.isArray() ? faults(beans) : OptionalLong.of(0);
    // A policy that did not start has had one fault.
    return new Pacing(named && faults.isPresent(), faults.orElse(1), multiplier, measured > 0);
  }

  /** Returns the faults of the policy in use, or nothing if none is. */
  private static OptionalLong faults(JsonNode beans) {
    for (JsonNode bean : beans) {
      if (bean.path("Active").asInt() == 1) {
        return OptionalLong.of(bean.path("Faults").asLong());
      }
    }
    return OptionalLong.empty();
  }

  /** Returns what to do about orders that are short of sources. */
  String cure() {
    String search =
        "let the DataNodes reach each other's IPC ports and the NameNodes' web ports, and make their user an HDFS superuser";
    return active
        ? search
        : search
            + "; or set %s to %s on the NameNodes, as docs/install.md says; failing that, set %s to %d"
                .formatted(
                    DFSConfigKeys.DFS_BLOCK_PLACEMENT_EC_CLASSNAME_KEY,
                    POLICY,
                    DFSConfigKeys.DFS_NAMENODE_REPLICATION_WORK_MULTIPLIER_PER_ITERATION,
                    multiplier);
  }
}
