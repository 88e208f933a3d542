package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.wire.Source;
import io.spoor.policy.Leg;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.permission.FsPermission;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.client.impl.BlockReaderRemote;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.net.NetUtils;

/**
 * Reads the blocks that heal replaces, and keeps a copy of each. docs/formats.md gives the format.
 */
record Quarantine(ClusterClient cluster, Path directory) {
  private static final int TIMEOUT_MILLIS = 60_000;

  /** Tells whether a DataNode still serves its copy. */
  boolean isOnDisk(Source source) {
    try {
      open(source, 1).close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private BlockReader open(Source source, long length) throws IOException {
    DFSClient client = cluster.fs().getClient();
    Peer peer =
        client.newConnectedPeer(
            NetUtils.createSocketAddr(source.node().getXferAddr(cluster.byHostname())),
            source.token(),
            source.node());
    try {
      peer.setReadTimeout(TIMEOUT_MILLIS);
      return BlockReaderRemote.newBlockReader(
          "spoor",
          source.block(),
          source.token(),
          0,
          length,
          true,
          client.getClientName(),
          peer,
          source.node(),
          null,
          client.getDefaultReadCachingStrategy(),
          0,
          cluster.fs().getConf());
    } catch (IOException e) {
      peer.close();
      throw e;
    }
  }

  Path copyOf(LocatedGroup group, int index) {
    return new Path(
        directory,
        group.block(index).getLocalBlock() + "-" + group.source(index).node().getDatanodeUuid());
  }

  /** The copy holds a user's bytes, so only the superuser may read it. */
  void keep(LocatedGroup group, int index) throws IOException {
    DistributedFileSystem fs = cluster.fs();
    Source source = group.source(index);
    AtomicFileWriter.Creator replicated =
        file -> fs.createFile(file.path()).replicate().permission(new FsPermission("600")).build();
    if (!fs.exists(directory)) {
      fs.mkdirs(directory.getParent());
      fs.mkdirs(directory, new FsPermission("700"));
    }
    try (BlockReader in = open(source, source.block().getNumBytes());
        AtomicFileWriter copy =
            new AtomicFileWriter(new Place(fs, copyOf(group, index)), "", Modes.OWNER, replicated);
        AtomicFileWriter note =
            new AtomicFileWriter(
                new Place(fs, copyOf(group, index).suffix(".txt")), "", Modes.OWNER, replicated)) {
      byte[] piece = new byte[Leg.CHUNK];
      for (long left = source.block().getNumBytes(); left > 0; left -= piece.length) {
        int length = (int) Math.min(left, piece.length);
        in.readFully(piece, 0, length);
        copy.write(piece, 0, length);
      }
      note.write(note(group, index, cluster.ticker().now()).getBytes(StandardCharsets.UTF_8));
      note.commit(true);
      copy.commit(true);
    }
  }

  static String note(LocatedGroup group, int index, Instant taken) {
    return "block: %s\nindex: %d\npolicy: %s\ngroup: %d\noffset: %d\ndatanode: %s\ntaken: %s\nfile: %s\n"
        .formatted(
            group.block(index),
            index,
            group.policy().getName(),
            group.number(),
            group.located().getStartOffset(),
            group.copy(index).node().getXferAddr(),
            taken,
            group.file());
  }
}
