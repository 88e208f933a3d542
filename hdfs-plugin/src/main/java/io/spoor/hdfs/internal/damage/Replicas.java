package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.evidence.Ages;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.ipc.Discard;
import io.spoor.hdfs.internal.wire.Source;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.HAUtilClient;
import org.apache.hadoop.hdfs.client.impl.BlockReaderRemote;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.datatransfer.InvalidEncryptionKeyException;
import org.apache.hadoop.net.NetUtils;

/**
 * Deals with single copies of blocks: reads them over HDFS's own transfer port, asks for their
 * ages, and has wrong ones removed.
 */
public record Replicas(ClusterClient cluster) {
  private static final int TIMEOUT_MILLIS = 60_000;

  /** Returns the bytes of a copy, which are checked against its stored checksums. */
  public InputStream open(Source source) throws IOException {
    BlockReader reader = reader(source, source.block().getNumBytes());
    return new BulkInput() {
      @Override
      public int read(byte[] bytes, int offset, int length) throws IOException {
        return reader.read(bytes, offset, length);
      }

      @Override
      public void close() throws IOException {
        reader.close();
      }
    };
  }

  /** Tells whether a DataNode still serves its copy. */
  public boolean isOnDisk(Source source) {
    try {
      reader(source, 1).close();
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  public void reportCorrupt(ExtendedBlock block, DatanodeInfo holder) throws IOException {
    LocatedBlock wrong = new LocatedBlock(block, new DatanodeInfo[] {holder});
    cluster.fs().getClient().reportBadBlocks(new LocatedBlock[] {wrong});
  }

  /** Has the DataNode delete a copy that the NameNode does not list, and so cannot remove. */
  public void discard(ExtendedBlock block, DatanodeInfo holder) throws IOException {
    cluster.nodes().discard(holder, Discard.of(block));
  }

  /** Waits until what the DataNodes have just done has reached the NameNode. */
  public void awaitReports() {
    cluster.ticker().sleep(cluster.heartbeat().toNanos());
  }

  /** Tells whether the balancer or the mover is running. */
  public boolean areMoving() throws IOException {
    return cluster.fs().exists(new Path("/system/balancer.id"))
        || cluster.fs().exists(new Path("/system/mover.id"));
  }

  /**
   * Tells whether a DataNode is sending its copy for one of them. That goes on after the copy is
   * deleted.
   */
  public boolean isMoving(Source source) {
    try {
      return cluster.nodes().isCopying(source.node(), source.block());
    } catch (IOException e) {
      // A DataNode that has died sends nothing.
      return false;
    }
  }

  public boolean hasStandby() {
    return HAUtilClient.isLogicalUri(cluster.fs().getConf(), cluster.fs().getUri());
  }

  private BlockReader reader(Source source, long length) throws IOException {
    try {
      return connect(source, length);
    } catch (InvalidEncryptionKeyException e) {
      cluster.fs().getClient().clearDataEncryptionKey();
      return connect(source, length);
    }
  }

  private BlockReader connect(Source source, long length) throws IOException {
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

  /**
   * Asks their DataNodes which copies are as old as the group. One whose DataNode does not tell
   * counts as young.
   */
  public Set<Witness> asOldAsGroup(LocatedGroup group, List<Witness> witnesses) throws IOException {
    Map<Witness, Long> written = new HashMap<>();
    for (Witness witness : witnesses) {
      group
          .copyOn(witness.source(), witness.index())
          .flatMap(copy -> cluster.nodes().writtenMillis(group.source(copy), cluster.ticker()))
          .ifPresent(millis -> written.put(witness, millis));
    }
    HdfsFileStatus file = cluster.fs().getClient().getFileInfo(group.file());
    return Ages.old(written, file == null ? Ages.UNKNOWN : file.getModificationTime());
  }
}
