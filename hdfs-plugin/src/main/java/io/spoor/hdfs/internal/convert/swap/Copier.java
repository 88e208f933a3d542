package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.evidence.GroupCode;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.fs.CreateFlag;
import org.apache.hadoop.fs.FileChecksum;
import org.apache.hadoop.fs.Options.ChecksumOpt;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.BlockStoragePolicy;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.io.IOUtils;

/** Makes the copy of a file, and proves it. */
final class Copier {
  private static final long REPORT_NANOS = TimeUnit.SECONDS.toNanos(20);
  private static final FsPermission PRIVATE = new FsPermission((short) 0600);

  private final DFSClient client;
  private final QuietClient quiet;
  private final Soundness soundness;
  private final Pace pace;
  private final Ticker ticker;
  private final byte[] buffer;

  Copier(ClusterClient cluster, QuietClient quiet, Soundness soundness, Pace pace) {
    client = cluster.fs().getClient();
    ticker = cluster.ticker();
    this.quiet = quiet;
    this.soundness = soundness;
    this.pace = pace;
    buffer = new byte[pace.stride()];
  }

  /** Returns only if the copy can stand for the original in every way. */
  void copy(Item item, HdfsLocatedFileStatus original, Attributes attributes, String copy)
      throws IOException {
    // The original's parity is all that could ever show a wrong block in it, or mend one.
    if (original.isErasureCoded()
        && GroupCode.knows(original.getErasureCodingPolicy())
        && !agrees(item, original, false)) {
      throw new LeftAlone(
          Fate.FAILED,
          "its blocks disagree with their parity; run 'spoor scrub --heal' on it first");
    }
    FileChecksum sum = quiet.checksum(item.inode(), item.length());
    byte inherited = inheritedStorage(item);
    byte storage =
        original.getStoragePolicy() != 0 || !item.policy().isEmpty()
            ? original.getStoragePolicy()
            : inherited;
    write(item, copy, storage, new ChecksumOpt(sum.getChecksumOpt().getChecksumType(), -1));

    HdfsLocatedFileStatus written = awaitReports(item, copy);
    Soundness.requirePlaced(item, written);
    if (written.getLen() != item.length() || !sum.equals(quiet.checksum(copy, item.length()))) {
      throw new IOException("the copy's checksum is not the original's");
    }
    if (!agrees(item, written, true)) {
      throw new IOException("the copy disagrees with its own parity");
    }

    // HDFS does not tell whether a file has a storage policy of its own. One like its directory's
    // is taken as inherited.
    if (storage != 0 && storage == inherited) {
      client.unsetStoragePolicy(copy);
    }
    attributes.giveTo(client, copy, written);
    client.setTimes(copy, original.getModificationTime(), original.getAccessTime());
    HdfsLocatedFileStatus finished = quiet.locate(copy, false);
    if (!Attributes.of(client, copy, finished).equals(attributes)
        || finished.getModificationTime() != item.modified()) {
      throw new LeftAlone(
          Fate.FAILED, "the NameNode does not give a copy the same owner, rights and attributes");
    }
    Soundness.requirePlaced(item, finished);
  }

  private boolean agrees(Item item, HdfsLocatedFileStatus file, boolean whole) throws IOException {
    for (LocatedGroup group : Soundness.groups(item.path(), file)) {
      pace.step(0);
      if (!soundness.agrees(group, whole)) {
        return false;
      }
    }
    return true;
  }

  private byte inheritedStorage(Item item) throws IOException {
    HdfsFileStatus directory =
        client.getFileInfo(item.path().substring(0, Math.max(1, item.path().lastIndexOf('/'))));
    if (directory == null) {
      throw new FileNotFoundException("its directory has gone");
    }
    return directory.getStoragePolicy();
  }

  private void write(Item item, String copy, byte storage, ChecksumOpt checksums)
      throws IOException {
    // The original is on the disks, so the copy must be too before it replaces that.
    EnumSet<CreateFlag> flags = EnumSet.of(CreateFlag.CREATE, CreateFlag.SYNC_BLOCK);
    if (item.policy().isEmpty()) {
      flags.add(CreateFlag.SHOULD_REPLICATE);
    }
    String storageName =
        storage == 0
            ? null
            : Arrays.stream(client.getStoragePolicies())
                .filter(policy -> policy.getId() == storage)
                .map(BlockStoragePolicy::getName)
                .findAny()
                .orElseThrow();
    try (InputStream in = quiet.open(item.inode());
        OutputStream out =
            client.create(
                Attributes.RAW + copy,
                PRIVATE,
                flags,
                false,
                item.replication(),
                item.blockSize(),
                null,
                buffer.length,
                checksums,
                null,
                item.policy().isEmpty() ? null : item.policy(),
                storageName)) {
      for (long left = item.length(); left > 0; left -= buffer.length) {
        int count = (int) Math.min(left, buffer.length);
        pace.step(count);
        IOUtils.readFully(in, buffer, 0, count);
        out.write(buffer, 0, count);
      }
    }
  }

  /** A file closes before the last DataNodes have reported their blocks. */
  private HdfsLocatedFileStatus awaitReports(Item item, String copy) throws IOException {
    long start = ticker.nanos();
    HdfsLocatedFileStatus written = quiet.locate(copy, true);
    while (!Soundness.isWhole(item, written) && ticker.nanos() - start < REPORT_NANOS) {
      ticker.sleep(TimeUnit.MILLISECONDS.toNanos(5) + (ticker.nanos() - start) / 4);
      pace.step(0);
      written = quiet.locate(copy, true);
    }
    return written;
  }
}
