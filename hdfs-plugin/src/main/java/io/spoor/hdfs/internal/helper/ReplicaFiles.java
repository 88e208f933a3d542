package io.spoor.hdfs.internal.helper;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.hadoop.fs.ChecksumException;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants.ReplicaState;
import org.apache.hadoop.hdfs.server.datanode.BlockMetadataHeader;
import org.apache.hadoop.hdfs.server.datanode.CorruptMetaHeaderException;
import org.apache.hadoop.hdfs.server.datanode.DiskFileCorruptException;
import org.apache.hadoop.hdfs.server.datanode.LocalReplica;
import org.apache.hadoop.hdfs.server.datanode.ReplicaInfo;
import org.apache.hadoop.hdfs.server.datanode.ReplicaNotFoundException;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeReference;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.LengthInputStream;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.ReplicaInputStreams;
import org.apache.hadoop.io.IOUtils;
import org.apache.hadoop.util.DataChecksum;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The two open files of a finalized replica. Whatever shows them to be damaged is reported to the
 * NameNode: a file that is missing, unreadable or short, a bad header, a wrong checksum, an I/O
 * error. What says nothing of the replica is not: a stale request, a replica that has been deleted
 * or moved meanwhile, a process that is out of file descriptors.
 */
final class ReplicaFiles implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicaFiles.class);
  private static final int MAX_BYTES_PER_CHECKSUM = 1 << 20;

  private final HelperContext context;
  private final FsDatasetSpi<?> dataset;
  private final ExtendedBlock block;
  private final String name;
  private final ReplicaInfo replica;
  private final List<Closeable> open = new ArrayList<>();
  private final DataChecksum checksum;
  private final ReplicaInputStreams streams;
  private final long start;
  private long passedOver;

  /** Opens the block, which must have exactly the given length and generation stamp. */
  ReplicaFiles(HelperContext context, ExtendedBlock block, long offset) throws IOException {
    this.context = context;
    this.block = block;
    name = block.toString();
    dataset = context.node().getFSDataset();
    replica = find().orElseThrow(() -> new ReplicaNotFoundException(block));
    if (replica.getState() != ReplicaState.FINALIZED
        || replica.getGenerationStamp() != block.getGenerationStamp()
        || replica.getNumBytes() != block.getNumBytes()) {
      throw new IOException(
          "the replica of " + block + " has another state, generation stamp or length");
    }
    FsVolumeReference volume = replica.getVolume().obtainReference();
    open.add(volume);
    try {
      checkPresent();
      LengthInputStream meta = dataset.getMetaDataInputStream(block);
      if (meta == null) {
        throw new FileNotFoundException("the checksums of " + block + " are missing");
      }
      DataInputStream sums = new DataInputStream(new BufferedInputStream(meta));
      open.add(sums);
      checksum = readHeader(sums, meta.getLength());
      int unit = checksum.getBytesPerChecksum();
      start = Math.min(offset, block.getNumBytes()) / unit * unit;
      skip(sums, start / unit * checksum.getChecksumSize());
      InputStream data = dataset.getBlockInputStream(block, start);
      open.add(data);
      streams = new ReplicaInputStreams(data, sums, volume, context.node().getFileIoProvider());
    } catch (IOException | RuntimeException | Error e) {
      close();
      throw e;
    }
  }

  @SuppressWarnings("deprecation") // Hadoop's BlockSender uses it too.
  private Optional<ReplicaInfo> find() {
    return Optional.ofNullable(dataset.getReplica(block.getBlockPoolId(), block.getBlockId()))
        .map(ReplicaInfo.class::cast);
  }

  /** Needs no file descriptor, so a lack of those cannot pass for damage. */
  private void checkPresent() throws IOException {
    if (replica instanceof LocalReplica local) {
      for (File file : List.of(local.getBlockFile(), local.getMetaFile())) {
        if (!file.isFile() || !file.canRead()) {
          throw diskError(new IOException(file.getName() + " is missing, or cannot be read"));
        }
      }
    }
    if (replica.getBlockDataLength() < block.getNumBytes()) {
      throw report(new DiskFileCorruptException("the file of " + block + " is cut short"));
    }
  }

  private DataChecksum readHeader(DataInputStream sums, long length) throws IOException {
    DataChecksum header;
    try {
      header = BlockMetadataHeader.readHeader(sums).getChecksum();
    } catch (CorruptMetaHeaderException e) {
      throw report(e);
    } catch (IOException e) {
      throw diskError(e);
    }
    int unit = header.getBytesPerChecksum();
    long expected =
        BlockMetadataHeader.getHeaderSize()
            + (block.getNumBytes() + unit - 1) / unit * header.getChecksumSize();
    if (length < expected || (length > expected && unit > MAX_BYTES_PER_CHECKSUM)) {
      throw report(new DiskFileCorruptException("the checksums of " + block + " do not fit it"));
    }
    if (unit > MAX_BYTES_PER_CHECKSUM) {
      throw new IOException(block + " has one checksum for " + unit + " bytes, which is too many");
    }
    return header;
  }

  private void skip(InputStream sums, long bytes) throws IOException {
    try {
      IOUtils.skipFully(sums, bytes);
    } catch (IOException e) {
      throw diskError(e);
    }
  }

  DataChecksum checksum() {
    return checksum;
  }

  ReplicaInputStreams streams() {
    return streams;
  }

  /**
   * Returns where reading begins: at the checksum boundary before the offset that was asked for.
   */
  long start() {
    return start;
  }

  /** Reads the next bytes with their checksums. */
  void read(byte[] data, int offset, int length, byte[] sums) throws IOException {
    try {
      streams.skipDataFully(passedOver);
      passedOver = 0;
      streams.readDataFully(data, offset, length);
      streams.readChecksumFully(sums, 0, checksum.getChecksumSize(length));
    } catch (IOException e) {
      throw diskError(e);
    }
  }

  /** Reads the checksums of the next bytes, and passes over the bytes. */
  void readChecksums(int length, byte[] sums) throws IOException {
    try {
      streams.readChecksumFully(sums, 0, checksum.getChecksumSize(length));
      passedOver += length;
    } catch (IOException e) {
      throw diskError(e);
    }
  }

  /** Verifies what was read from this offset. */
  void verify(long offset, ByteBuffer data, byte[] sums) throws IOException {
    try {
      checksum.verifyChunkedSums(
          data, ByteBuffer.wrap(sums, 0, checksum.getChecksumSize(data.remaining())), name, offset);
    } catch (ChecksumException e) {
      throw report(e);
    }
  }

  private IOException diskError(IOException cause) {
    context.node().checkDiskErrorAsync(replica.getVolume());
    return report(
        new DiskFileCorruptException("cannot read " + block + ": " + cause.getMessage(), cause));
  }

  /** Returns what to throw. */
  @SuppressWarnings("ReferenceEquality") // A replica that moves or is reopened gets a new object.
  private IOException report(IOException damage) {
    if (find().filter(now -> now == replica).isEmpty()
        || replica.getGenerationStamp() != block.getGenerationStamp()) {
      return new ReplicaNotFoundException(block + " was deleted, moved or changed meanwhile");
    }
    LOG.warn("Spoor reports {} as corrupt: {}", block, damage.toString());
    context.reporter().reportOwn(block);
    return damage;
  }

  @Override
  public void close() {
    open.forEach(IOUtils::closeStream);
  }
}
