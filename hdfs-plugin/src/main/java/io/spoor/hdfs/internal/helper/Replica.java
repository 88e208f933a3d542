package io.spoor.hdfs.internal.helper;

import io.spoor.hdfs.internal.metrics.Metric;
import io.spoor.hdfs.internal.stream.Backlog;
import io.spoor.hdfs.internal.wire.Rank;
import io.spoor.hdfs.internal.wire.Span;
import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;
import org.jspecify.annotations.Nullable;

/**
 * Reads a range of a finalized block in order, and verifies its checksums: the rebuilder sees only
 * a projection, and cannot. Past the end of the block it reads zeros, as the code does. The read is
 * throttled, advised and counted like one on the transfer port.
 */
final class Replica implements Closeable {
  /** What is read and verified at a time. */
  static final int BATCH = 64 << 10;

  private final HelperContext context;
  private final ReplicaFiles files;
  private final DiskMeter disk;
  private final Backlog.Share share;
  private final CacheAdvisor advisor;
  private final int batchLength;
  private final byte[] batchSums;
  private final long end;
  private final long blockEnd;
  private final Pauses pauses;
  private final boolean local;
  private final long opened;

  /** Only for reads that begin or end between two checksums. */
  private byte[] batch = new byte[0];

  private long batchStart;
  private long batchEnd;
  private boolean givesWay;
  private long position;
  private long diskNanos;
  private long bytesRead;
  private @Nullable CrcChain chain;

  private Replica(
      HelperContext context,
      ReplicaFiles files,
      DiskMeter disk,
      Backlog.Share share,
      ExtendedBlock block,
      Span span,
      Rank rank,
      boolean local) {
    pauses = new Pauses(context.activity(), disk.volume, rank, context.connector().ticker());
    this.disk = disk;
    this.share = share;
    this.context = context;
    this.files = files;
    this.local = local;
    opened = context.connector().ticker().nanos();
    int unit = files.checksum().getBytesPerChecksum();
    position = span.offset();
    blockEnd = block.getNumBytes();
    batchStart = files.start();
    batchEnd = batchStart;
    end = Math.min(block.getNumBytes(), (position + span.length() + unit - 1) / unit * unit);
    int units = Math.max(1, Math.min(BATCH, span.chunk() + unit) / unit);
    batchLength = units * unit;
    batchSums = new byte[units * files.checksum().getChecksumSize()];
    advisor =
        new CacheAdvisor(context.rules(), files.streams(), block.getBlockName(), batchStart, end);
  }

  /**
   * Opens a range of a block.
   *
   * @param work the bytes that it is expected to read
   * @param local whether the request came from this host
   */
  static Replica open(
      HelperContext context,
      DiskMeter disk,
      ExtendedBlock block,
      Span span,
      long work,
      Rank rank,
      boolean local)
      throws IOException {
    // The work counts from now on, since on a busy disk even opening takes long.
    Backlog.Share share = disk.backlog.accept(work);
    long began = disk.begin();
    ReplicaFiles files = null;
    try {
      files = new ReplicaFiles(context, block, span.offset());
      return new Replica(context, files, disk, share, block, span, rank, local);
    } catch (IOException | RuntimeException | Error e) {
      IOUtils.closeStream(files);
      share.close();
      throw e;
    } finally {
      disk.end(began, 0);
    }
  }

  /** Returns the time spent waiting for the disk and for the throttle. */
  long diskNanos() {
    return diskNanos;
  }

  /** Lets more pressing work have the volume before each read from now on. */
  void giveWay() {
    givesWay = true;
  }

  DataChecksum checksum() {
    return files.checksum();
  }

  /** Reads the next bytes into a heap buffer, and fills the rest of it with zeros. */
  @SuppressWarnings("ByteBufferBackingArray") // The offset goes along with the array.
  void read(ByteBuffer into, int length) throws IOException {
    int at = into.arrayOffset();
    int left = length;
    while (left > 0 && position < end) {
      int count = (int) Math.min(Math.min(left, batchLength), end - position);
      if (position == batchEnd
          && (count % checksum().getBytesPerChecksum() == 0 || position + count == end)) {
        fetch(into.array(), at, count);
      } else {
        if (position >= batchEnd) {
          batch = batch.length == 0 ? new byte[batchLength] : batch;
          fetch(batch, 0, (int) Math.min(batchLength, end - batchEnd));
        }
        count = (int) Math.min(count, batchEnd - position);
        System.arraycopy(batch, (int) (position - batchStart), into.array(), at, count);
      }
      at += count;
      left -= count;
      position += count;
    }
    Arrays.fill(into.array(), at, into.arrayOffset() + into.capacity(), (byte) 0);
  }

  /**
   * Passes over the next bytes, and returns their CRC from the stored checksums. Returns nothing,
   * and stays, if those are of another type or do not begin and end with the bytes.
   */
  OptionalLong storedCrc(DataChecksum.Type type, int length) throws IOException {
    int unit = checksum().getBytesPerChecksum();
    int stored = (int) Math.max(0, Math.min(length, blockEnd - position));
    if (checksum().getChecksumType() != type
        || (stored > 0 && position != batchEnd)
        || stored > batchLength
        || (stored % unit != 0 && position + stored < blockEnd)) {
      return OptionalLong.empty();
    }
    long began = disk.begin();
    try {
      files.readChecksums(stored, batchSums);
    } finally {
      diskNanos += disk.end(began, checksum().getChecksumSize(stored));
    }
    position += stored;
    batchEnd += stored;
    chain = chain == null ? new CrcChain(checksum()) : chain;
    return OptionalLong.of(Integer.toUnsignedLong(chain.join(batchSums, stored, length - stored)));
  }

  private void fetch(byte[] into, int offset, int length) throws IOException {
    batchStart = batchEnd;
    // A pause counts as the disk's time, since the disk is what others are using.
    long began = disk.begin();
    try {
      long paused = givesWay ? pauses.giveWay() : 0;
      context.metrics().add(Metric.MILLIS_GIVEN_WAY, TimeUnit.NANOSECONDS.toMillis(paused));
      advisor.reading(batchStart);
      files.read(into, offset, length, batchSums);
      pauses.read(context.connector().ticker().nanos() - began - paused);
      context.rules().throttle((long) length + checksum().getChecksumSize(length));
    } finally {
      diskNanos += disk.end(began, length);
    }
    share.handled(length);
    files.verify(batchStart, ByteBuffer.wrap(into, offset, length), batchSums);
    batchEnd += length;
    bytesRead += length;
    context.metrics().add(Metric.HELPER_DISK_BYTES, length);
    context.node().getMetrics().incrBytesRead(length);
  }

  @Override
  public void close() {
    try (files;
        share) {
      advisor.finish(batchEnd);
    }
    context.metrics().add(Metric.HELPER_DISK_MILLIS, TimeUnit.NANOSECONDS.toMillis(diskNanos));
    DataNodeMetrics stock = context.node().getMetrics();
    long millis = TimeUnit.NANOSECONDS.toMillis(context.connector().ticker().nanos() - opened);
    stock.incrBlocksRead();
    stock.incrTotalReadTime(millis);
    stock.addReadBlockOp(millis);
    stock.incrReadsFromClient(local, bytesRead);
  }
}
