package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.files.PartialFiles;
import io.spoor.hdfs.internal.files.Place;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.QuotaExceededException;
import org.apache.hadoop.ipc.RemoteException;

/**
 * Finds the DataNodes that could take a block in a directory. Only the superuser may list them, so
 * this opens an empty file, asks the NameNode where its block would go, and gives the block up.
 *
 * @param allowsOneCopy whether the NameNode's least replication is 1
 */
record NodeProbe(List<DatanodeInfo> nodes, boolean allowsOneCopy) {
  private static final short AT_ONCE = 32;

  /** Stops once it has enough. */
  static NodeProbe of(DistributedFileSystem fs, Place directory, int enough) throws IOException {
    Place probe = PartialFiles.in(directory, "");
    String path = probe.path().toUri().getPath();
    DFSClient client = fs.getClient();
    List<DatanodeInfo> found = new ArrayList<>();
    OutputStream open =
        PartialFiles.create(probe, file -> fs.createFile(file.path()).replicate().build());
    try (open) {
      boolean one = trySetting(probe, (short) 1);
      boolean many = trySetting(probe, AT_ONCE);
      long id = client.getFileInfo(path).getFileId();
      while (found.size() < enough) {
        LocatedBlock block;
        try {
          block =
              client
                  .getNamenode()
                  .addBlock(
                      path,
                      client.getClientName(),
                      null,
                      found.toArray(DatanodeInfo[]::new),
                      id,
                      null,
                      null);
        } catch (RemoteException e) {
          if (!found.isEmpty()) {
            break;
          }
          if (!many) {
            throw e;
          }
          // A space quota may have no room for so many copies of a whole block.
          many = false;
          fs.setReplication(probe.path(), one ? 1 : fs.getDefaultReplication(probe.path()));
          continue;
        }
        client.getNamenode().abandonBlock(block.getBlock(), id, path, client.getClientName());
        found.addAll(Arrays.asList(block.getLocations()));
      }
      return new NodeProbe(found.stream().distinct().toList(), one);
    } finally {
      PartialFiles.remove(probe);
    }
  }

  private static boolean trySetting(Place file, short replication) throws IOException {
    try {
      return file.fs().setReplication(file.path(), replication);
    } catch (RemoteException | QuotaExceededException e) {
      return false;
    }
  }
}
