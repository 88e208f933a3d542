package io.spoor.hdfs.internal.node;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;

/** What a DataNode has on its disks. */
record Volumes(DataNode node) {
  int count() {
    return node.getConf().getTrimmedStrings(DFSConfigKeys.DFS_DATANODE_DATA_DIR_KEY).length;
  }

  /** Returns the directories that outlive a restart. */
  List<Path> directories() {
    return DataNode.getStorageLocations(node.getConf()).stream()
        .filter(
            volume ->
                !volume.getStorageType().isTransient()
                    && volume.getStorageType() != StorageType.PROVIDED)
        .map(volume -> Path.of(volume.getUri().getPath()))
        .toList();
  }

  /** Returns the block pools that it serves, as far as it knows yet. */
  List<String> pools() {
    FsDatasetSpi<?> data = node.getFSDataset();
    if (data == null) {
      return List.of();
    }
    Set<String> pools = new TreeSet<>();
    try (FsDatasetSpi.FsVolumeReferences volumes = data.getFsVolumeReferences()) {
      volumes.forEach(volume -> Collections.addAll(pools, volume.getBlockPoolList()));
      return List.copyOf(pools);
    } catch (IOException e) {
      return List.of();
    }
  }
}
