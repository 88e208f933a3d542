package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.Options.ChecksumCombineMode;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;

/**
 * A client that reads without moving a file's access time, and decrypts nothing.
 *
 * <p>It hardly repeats a call. The rename that replaces a file is safe only while its lease is
 * fresh, and Hadoop's usual client would go on trying it for minutes.
 */
final class QuietClient extends DFSClient {
  private final Ticker ticker;

  QuietClient(DistributedFileSystem fs, Ticker ticker) throws IOException {
    super(fs.getUri(), settings(fs.getConf()));
    this.ticker = ticker;
  }

  private static Configuration settings(Configuration base) {
    Configuration conf = new Configuration(base);
    conf.setInt(HdfsClientConfigKeys.Failover.MAX_ATTEMPTS_KEY, 1);
    conf.setInt(HdfsClientConfigKeys.Retry.MAX_ATTEMPTS_KEY, 0);
    conf.setBoolean(HdfsClientConfigKeys.Retry.POLICY_ENABLED_KEY, false);
    conf.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    conf.setInt(
        CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
    // The only kind of checksum that is the same for every layout.
    conf.setEnum(
        HdfsClientConfigKeys.DFS_CHECKSUM_COMBINE_MODE_KEY, ChecksumCombineMode.COMPOSITE_CRC);
    return conf;
  }

  /** Returns a file with all its blocks, once a NameNode answers. */
  HdfsLocatedFileStatus locate(String path, boolean tokens) throws IOException {
    HdfsLocatedFileStatus file = Outages.outlast(ticker, () -> getLocatedFileInfo(path, tokens));
    if (file == null || !file.isFile()) {
      throw new FileNotFoundException(path + " is no file");
    }
    return file;
  }

  FileChecksum checksum(String path, long length) throws IOException {
    FileChecksum sum = getFileChecksumWithCombineMode(path, length);
    if (sum == null || sum.getChecksumOpt().getChecksumType().size == 0) {
      throw new LeftAlone(Fate.FAILED, "it has no checksums, so a copy cannot be proved");
    }
    return sum;
  }

  @Override
  public LocatedBlocks getLocatedBlocks(String path, long start, long length) throws IOException {
    LocatedBlocks all = locate(path, true).getLocatedBlocks();
    List<LocatedBlock> rest = new ArrayList<>(all.getLocatedBlocks());
    rest.removeIf(block -> block.getStartOffset() + block.getBlockSize() <= start);
    return new LocatedBlocks(
        all.getFileLength(),
        all.isUnderConstruction(),
        rest,
        all.getLastLocatedBlock(),
        all.isLastBlockComplete(),
        all.getFileEncryptionInfo(),
        all.getErasureCodingPolicy());
  }

  @Override
  protected LocatedBlocks getBlockLocations(String path, long length) throws IOException {
    return getLocatedBlocks(path, 0, length);
  }
}
