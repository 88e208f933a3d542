package io.spoor.hdfs.internal.convert;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Outages;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.QuotaUsage;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.EncryptionZone;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.util.DataTransferThrottler;
import org.apache.hadoop.util.functional.CallableRaisingIOE;
import org.jspecify.annotations.Nullable;

/**
 * What the directories above the present file of a walk mean for it. It holds only that one chain.
 */
final class Ancestors {
  /** The names that a run makes in an encryption zone: three directories, and some copies. */
  private static final int OWN_NAMES = 4;

  private final DFSClient client;
  private final Ticker ticker;
  private final DataTransferThrottler calls;
  private final Deque<Directory> chain = new ArrayDeque<>();

  /** One directory, with what it inherits. */
  static final class Directory {
    final String path;
    final boolean hbase;
    final String zone;
    final Optional<ErasureCodingPolicy> policy;
    private @Nullable QuotaUsage quota;
    private long growth;

    Directory(String path, boolean hbase, String zone, Optional<ErasureCodingPolicy> policy) {
      this.path = path;
      this.hbase = hbase;
      this.zone = zone;
      this.policy = policy;
    }
  }

  Ancestors(ClusterClient cluster, long callsPerSecond) {
    client = cluster.fs().getClient();
    ticker = cluster.ticker();
    calls = new DataTransferThrottler(callsPerSecond);
  }

  private <T> T ask(CallableRaisingIOE<T> call) throws IOException {
    calls.throttle(1);
    return Outages.outlast(ticker, call);
  }

  /** Moves on to a file, and returns its directory. */
  Directory enter(String file) throws IOException {
    while (!chain.isEmpty() && !NamespaceWalker.contains(chain.element().path, file)) {
      chain.pop();
    }
    int from = chain.isEmpty() ? 0 : chain.element().path.length() + 1;
    for (int slash = file.indexOf('/', from); slash >= 0; slash = file.indexOf('/', slash + 1)) {
      chain.push(read(file.substring(0, Math.max(1, slash))));
    }
    return chain.element();
  }

  private Directory read(String path) throws IOException {
    HdfsFileStatus status = ask(() -> client.getFileInfo(path));
    if (status == null) {
      throw new FileNotFoundException(path);
    }
    boolean hbase =
        (!chain.isEmpty() && chain.element().hbase)
            || ask(() -> client.exists(path.replaceAll("/$", "") + "/hbase.version"));
    EncryptionZone zone =
        ((FileStatus) status).isEncrypted() ? ask(() -> client.getEZForPath(path)) : null;
    return new Directory(
        path,
        hbase,
        zone == null ? "" : zone.getPath(),
        Optional.ofNullable(status.getErasureCodingPolicy()));
  }

  /**
   * Tells whether every quota above the present file has room for its conversion, and if so books
   * that.
   *
   * @param growth what the file gains on the disks. No saving is counted on, since files are
   *     converted in any order.
   * @param lease what HDFS wants to be free before it gives the file's lease
   * @param copy what the copy takes while it is written. That counts only in an encryption zone.
   */
  boolean admit(long growth, long lease, long copy) throws IOException {
    String zone = chain.element().zone;
    for (Directory directory : chain) {
      QuotaUsage quota =
          directory.quota != null
              ? directory.quota
              : ask(() -> client.getNamenode().getQuotaUsage(directory.path));
      directory.quota = quota;
      boolean holdsCopy = !zone.isEmpty() && NamespaceWalker.contains(directory.path, zone);
      long need = holdsCopy ? copy + lease : Math.max(growth, lease);
      if ((quota.getSpaceQuota() >= 0
              && need > 0
              && quota.getSpaceConsumed() + directory.growth + need > quota.getSpaceQuota())
          || (holdsCopy
              && quota.getQuota() >= 0
              && quota.getFileAndDirectoryCount() + OWN_NAMES > quota.getQuota())) {
        return false;
      }
    }
    chain.forEach(directory -> directory.growth += Math.max(0, growth));
    return true;
  }
}
