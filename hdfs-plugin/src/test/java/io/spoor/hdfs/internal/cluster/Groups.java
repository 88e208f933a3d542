package io.spoor.hdfs.internal.cluster;

import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;

/** Groups of RS-3-2 as a NameNode would locate them, on DataNodes that do not exist. */
public final class Groups {
  public static final int BLOCK = 1 << 20;
  public static final byte HOT = 7;

  private Groups() {}

  public static DatanodeInfo node(int number, String rack) {
    return new DatanodeInfo.DatanodeInfoBuilder()
        .setNodeID(
            new DatanodeID("127.0.0." + number, "dn" + number, "uuid" + number, 9866, 0, 0, 9867))
        .setNetworkLocation(rack)
        .build();
  }

  public static DatanodeInfo node(int number) {
    return node(number, "/rack");
  }

  /** Reads locations such as "0:1 1:2L": index, DataNode, and L if that is leaving. */
  public static LocatedGroup of(String locations) {
    return of(3L * BLOCK, HOT, locations);
  }

  /** A location may end in "@rack". */
  public static LocatedGroup of(long bytes, byte storagePolicy, String locations) {
    String[] words = locations.split(" ");
    DatanodeInfo[] nodes = new DatanodeInfo[words.length];
    byte[] indices = new byte[words.length];
    for (int i = 0; i < words.length; i++) {
      String[] parts = (words[i].replace("L", "") + "@rack").split("[:@]");
      indices[i] = Byte.parseByte(parts[0]);
      nodes[i] = node(Integer.parseInt(parts[1]), "/" + parts[2]);
      if (words[i].contains("L")) {
        nodes[i].startDecommission();
      }
    }
    ExtendedBlock group = new ExtendedBlock("pool", -1024, bytes, 1001);
    return LocatedGroup.of(
        "/file",
        0,
        SystemErasureCodingPolicies.getByName("RS-3-2-1024k"),
        storagePolicy,
        new LocatedStripedBlock(group, nodes, null, null, indices, 0, false, null));
  }
}
