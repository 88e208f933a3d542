package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.config.Ticker;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.HadoopIllegalArgumentException;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.protocol.SnapshotException;
import org.apache.hadoop.ipc.RemoteException;

/**
 * Keeps convert away from files that a snapshot may hold. Converting one would free nothing. And
 * its inode outlives its deletion, so a rename onto that inode could replace a newer file.
 */
public final class Snapshots {
  private final DFSClient client;
  private final NamespaceWalker names;

  Snapshots(DFSClient client, Ticker ticker) {
    this.client = client;
    names = new NamespaceWalker(client, ticker, Values.UNLIMITED, false);
  }

  /**
   * Tells whether a file lies in a snapshottable tree. In an encryption zone, HDFS does not tell
   * whether a file has been moved out of one, so any such tree in the same zone counts.
   */
  public static boolean cover(List<String> snapshottable, String path, String zone) {
    return snapshottable.stream()
        .anyMatch(
            tree ->
                NamespaceWalker.contains(tree, path)
                    || (!zone.isEmpty() && NamespaceWalker.contains(zone, tree)));
  }

  /** Throws if a file lies in such a tree now. Returns whether the cluster has any. */
  boolean requireOutside(Item item) throws IOException {
    List<String> snapshottable = names.snapshottable();
    if (cover(snapshottable, item.path(), item.zone())) {
      throw new LeftAlone(Fate.SNAPSHOT);
    }
    return !snapshottable.isEmpty();
  }

  /**
   * Also throws if a closed file has been moved out of such a tree, whose snapshot still holds it.
   */
  void requireFree(Item item) throws IOException {
    if (!requireOutside(item) || !item.zone().isEmpty()) {
      return;
    }
    try {
      // HDFS never joins a file to itself, but first it objects to a file in a snapshot. No other
      // call tells that.
      client.concat(item.path(), new String[] {item.path()});
    } catch (RemoteException e) {
      if (SnapshotException.class.getName().equals(e.getClassName())) {
        throw new LeftAlone(Fate.SNAPSHOT);
      }
      if (!HadoopIllegalArgumentException.class.getName().equals(e.getClassName())) {
        throw e;
      }
    }
  }
}
