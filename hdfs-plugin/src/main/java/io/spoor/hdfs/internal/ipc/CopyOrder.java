package io.spoor.hdfs.internal.ipc;

import io.spoor.hdfs.internal.bridge.Order;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.io.erasurecode.ECSchema;

/**
 * An order to rebuild a block that still exists on another DataNode. It is sent again to ask how it
 * is going.
 *
 * @param id names one attempt
 * @param original the holder of the block to rebuild, whose checksums are the proof
 * @param replace whether the original is wrong. Then it proves nothing, and is reported as corrupt.
 * @param guessed whether the codec may not be the group's
 */
public record CopyOrder(
    String id,
    String pool,
    long groupId,
    long groupBytes,
    long generationStamp,
    String codec,
    int data,
    int parity,
    int cellSize,
    Peer original,
    List<Peer> sources,
    String rack,
    String storageType,
    boolean replace,
    boolean guessed) {

  /** The holder of one block of the group. */
  public record Peer(
      int index,
      String uuid,
      String address,
      String host,
      int transferPort,
      int ipcPort,
      String rack) {
    public static Peer of(int index, DatanodeInfo node) {
      return of(index, node, node.getNetworkLocation());
    }

    public static Peer of(int index, DatanodeID node, String rack) {
      return new Peer(
          index,
          node.getDatanodeUuid(),
          node.getIpAddr(),
          node.getHostName(),
          node.getXferPort(),
          node.getIpcPort(),
          rack);
    }

    public DatanodeInfo node() {
      return new DatanodeInfo.DatanodeInfoBuilder()
          .setNodeID(new DatanodeID(address, host, uuid, transferPort, 0, 0, ipcPort))
          .setNetworkLocation(rack)
          .build();
    }
  }

  /** How an order stands. */
  public enum State {
    /** It was not taken, since lost blocks go first, or enough such orders run. */
    BUSY,
    RUNNING,
    /** The block is proved equal, and stored. */
    DONE,
    FAILED,
    /** The rebuilt bytes were not the original's, and were thrown away. */
    DIFFERS,
    /** The original is stored without checksums, so nothing can prove a rebuild. */
    UNPROVABLE
  }

  /** The DataNode's answer. */
  public record Answer(State state, String detail) {}

  /** Returns the order as the NameNode would give it. */
  public Order asOrder() {
    return new Order(
        new ExtendedBlock(pool, groupId, groupBytes, generationStamp),
        new ErasureCodingPolicy(new ECSchema(codec, data, parity), cellSize),
        sources.stream().map(peer -> new Order.Holder(peer.index, peer.node())).toList(),
        List.of(),
        List.of(original.index),
        rack,
        false,
        guessed ? Order.Origin.GUESS : replace ? Order.Origin.HEAL : Order.Origin.DRAIN);
  }
}
