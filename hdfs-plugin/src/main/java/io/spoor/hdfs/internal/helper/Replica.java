package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.config.Metric;
import io.spoor.hdfs.internal.config.Metrics;
import io.spoor.hdfs.internal.wire.Span;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo.DatanodeInfoBuilder;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants.ReplicaState;
import org.apache.hadoop.hdfs.server.datanode.BlockMetadataHeader;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;

/**
 * Reads a range of a finalized block in order, and verifies its checksums: the rebuilder sees only
 * a projection, and cannot. Past the end of the block it reads zeros, as the code does.
 */
final class Replica implements Closeable {
  /** What is read and verified at a time. */
  static final int BATCH = 64 << 10;

  private static final int MAX_BYTES_PER_CHECKSUM = 1 << 20;

  private final DataNode node;
  private final Metrics metrics;
  private final ExtendedBlock block;
  private final List<Closeable> open;
  private final DataChecksum checksum;
  private final DataInputStream sums;
  private final DataInputStream data;
  private final byte[] batch;
  private final byte[] batchSums;
  private final long end;
  private long batchStart;
  private long batchEnd;
  private long position;

  private Replica(
      DataNode node, Metrics metrics, ExtendedBlock block, Span span, List<Closeable> open)
      throws IOException {
    this.node = node;
    this.metrics = metrics;
    this.block = block;
    this.open = open;
    FsDatasetSpi<?> dataset = node.getFSDataset();
    dataset.checkBlock(block, block.getNumBytes(), ReplicaState.FINALIZED);
    Block stored = dataset.getStoredBlock(block.getBlockPoolId(), block.getBlockId());
    FsVolumeSpi volume = dataset.getVolume(block);
    if (stored == null
        || volume == null
        || stored.getGenerationStamp() != block.getGenerationStamp()
        || stored.getNumBytes() != block.getNumBytes()) {
      throw new IOException("the replica of " + block + " has another generation stamp or length");
    }
    open.add(volume.obtainReference());
    InputStream meta = dataset.getMetaDataInputStream(block);
    if (meta == null) {
      throw new FileNotFoundException("the checksums of " + block + " are missing");
    }
    sums = new DataInputStream(new BufferedInputStream(meta));
    open.add(sums);
    checksum = BlockMetadataHeader.readHeader(sums).getChecksum();
    int unit = checksum.getBytesPerChecksum();
    if (unit > MAX_BYTES_PER_CHECKSUM) {
      throw new IOException(block + " has one checksum for " + unit + " bytes, which is too many");
    }
    position = span.offset();
    batchStart = Math.min(position, block.getNumBytes()) / unit * unit;
    batchEnd = batchStart;
    end = Math.min(block.getNumBytes(), (position + span.length() + unit - 1) / unit * unit);
    IOUtils.skipFully(sums, batchStart / unit * checksum.getChecksumSize());
    data = new DataInputStream(dataset.getBlockInputStream(block, batchStart));
    open.add(data);
    int units = Math.max(1, Math.min(BATCH, span.chunk() + unit) / unit);
    batch = new byte[units * unit];
    batchSums = new byte[units * checksum.getChecksumSize()];
  }

  /** Opens the block, which must have exactly the given length and generation stamp. */
  static Replica open(DataNode node, Metrics metrics, ExtendedBlock block, Span span)
      throws IOException {
    List<Closeable> open = new ArrayList<>();
    try {
      return new Replica(node, metrics, block, span, open);
    } catch (IOException | RuntimeException e) {
      open.forEach(IOUtils::closeStream);
      throw e;
    }
  }

  DataChecksum checksum() {
    return checksum;
  }

  /** Reads the next bytes, and fills the rest of the array with zeros. */
  void read(byte[] into, int length) throws IOException {
    int done = 0;
    while (done < length && position < end) {
      if (position >= batchEnd) {
        readBatch();
      }
      int count = (int) Math.min(length - done, batchEnd - position);
      System.arraycopy(batch, (int) (position - batchStart), into, done, count);
      done += count;
      position += count;
    }
    Arrays.fill(into, done, into.length, (byte) 0);
  }

  private void readBatch() throws IOException {
    batchStart = batchEnd;
    int length = (int) Math.min(batch.length, end - batchStart);
    int sumsLength = checksum.getChecksumSize(length);
    data.readFully(batch, 0, length);
    sums.readFully(batchSums, 0, sumsLength);
    metrics.add(Metric.HELPER_DISK_BYTES, length);
    node.getMetrics().incrBytesRead(length);
    try {
      checksum.verifyChunkedSums(
          ByteBuffer.wrap(batch, 0, length),
          ByteBuffer.wrap(batchSums, 0, sumsLength),
          block.toString(),
          batchStart);
    } catch (ChecksumException e) {
      // The first call waits for a heartbeat, and is retried. The second goes at once, as stock's
      // rebuilder reports, so that the next order does not count on this replica.
      node.reportBadBlocks(block);
      node.reportRemoteBadBlock(
          new DatanodeInfoBuilder().setNodeID(node.getDatanodeId()).build(), block);
      throw e;
    }
    batchEnd += length;
  }

  @Override
  public void close() {
    open.forEach(IOUtils::closeStream);
  }
}
