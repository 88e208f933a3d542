package org.apache.hadoop.hdfs.server.datanode.erasurecode;

import io.spoor.hdfs.internal.bridge.Order;
import java.io.DataOutputStream;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.datatransfer.PacketHeader;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.jspecify.annotations.NullMarked;

/**
 * Hadoop's writer, which sends each piece as one packet. Hadoop's own copies a piece byte by byte,
 * and cuts the usual 64 KiB into two packets. It still opens, ends and closes the targets, which
 * check each packet's offset and checksums.
 *
 * <p>Not part of Spoor's API.
 */
@NullMarked
final class SpoorWriter extends StripedWriter {
  /** Far below the 16 MiB that a target accepts. */
  private static final int MAX_DATA = 1 << 20;

  private final Access access;
  private byte[] packet = new byte[0];

  /** The private parts of Hadoop's writer. Creating this checks that they are as expected. */
  static final class Access {
    final Field targets = SpoorBridge.field(StripedWriter.class, "targets", DatanodeInfo[].class);
    private final Field types =
        SpoorBridge.field(StripedWriter.class, "targetStorageTypes", StorageType[].class);
    private final Field ids =
        SpoorBridge.field(StripedWriter.class, "targetStorageIds", String[].class);
    private final Field sound =
        SpoorBridge.field(StripedWriter.class, "targetsStatus", boolean[].class);
    private final Field writers =
        SpoorBridge.field(StripedWriter.class, "writers", StripedBlockWriter[].class);
    private final Field stream =
        SpoorBridge.field(StripedBlockWriter.class, "targetOutputStream", DataOutputStream.class);
    private final Field offset =
        SpoorBridge.field(StripedBlockWriter.class, "blockOffset4Target", long.class);
    private final Field number =
        SpoorBridge.field(StripedBlockWriter.class, "seqNo4Target", long.class);

    Access() throws NoSuchFieldException {}
  }

  /** Takes the place of a writer that has not opened its targets yet. */
  SpoorWriter(Access access, StripedWriter stock, Order order) throws IllegalAccessException {
    super(
        stock.getReconstructor(),
        stock.getReconstructor().getDatanode(),
        stock.getReconstructor().getConf(),
        new StripedReconstructionInfo(
            order.group(),
            order.policy(),
            new byte[0],
            new DatanodeInfo[0],
            (DatanodeInfo[]) access.targets.get(stock),
            (StorageType[]) access.types.get(stock),
            (String[]) access.ids.get(stock),
            new byte[0]));
    this.access = access;
  }

  @Override
  int transferData2Targets() {
    int reached = 0;
    try {
      boolean[] sound = (boolean[]) access.sound.get(this);
      StripedBlockWriter[] writers = (StripedBlockWriter[]) access.writers.get(this);
      for (int i = 0; i < sound.length; i++) {
        sound[i] = sound[i] && send(writers[i]);
        reached += sound[i] ? 1 : 0;
      }
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
    return reached;
  }

  /** Returns false if the target has failed. The others then go on without it. */
  private boolean send(StripedBlockWriter target) throws IllegalAccessException {
    ByteBuffer piece = target.getTargetBuffer();
    int unit = getBytesPerChecksum();
    while (piece.hasRemaining()) {
      int length = Math.min(piece.remaining(), Math.max(1, MAX_DATA / unit) * unit);
      long offset = access.offset.getLong(target);
      long number = access.number.getLong(target);
      int size = pack(piece, length, offset, number);
      try {
        ((DataOutputStream) access.stream.get(target)).write(packet, 0, size);
      } catch (IOException e) {
        DataNode.LOG.warn(
            "A target of {} failed: {}", getReconstructor().getBlockGroup(), e.toString());
        return false;
      }
      access.offset.setLong(target, offset + length);
      access.number.setLong(target, number + 1);
      getReconstructor().incrBytesWritten(length);
    }
    return true;
  }

  /** Lays out a header, the checksums and the next bytes of a piece, and returns their size. */
  private int pack(ByteBuffer piece, int length, long offset, long number) {
    int sums = getChecksum().getChecksumSize(length);
    byte[] header =
        new PacketHeader(Integer.BYTES + sums + length, offset, number, false, length, false)
            .getBytes();
    int size = header.length + sums + length;
    packet = packet.length < size ? new byte[size] : packet;
    System.arraycopy(header, 0, packet, 0, header.length);
    piece.get(packet, header.length + sums, length);
    getChecksum().calculateChunkedSums(packet, header.length + sums, length, packet, header.length);
    return size;
  }
}
