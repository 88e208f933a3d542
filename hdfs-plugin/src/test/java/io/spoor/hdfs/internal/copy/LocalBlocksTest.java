package io.spoor.hdfs.internal.copy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mockito.Mockito.doReturn;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.bridge.Order;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.FakeTicker;
import java.io.File;
import java.io.IOException;
import java.util.List;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.DatanodeUtil;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalBlocksTest {
  @Test
  void aTargetRefusesWhileItIsStillDeletingABlockOfTheGroup(@TempDir File directory)
      throws IOException {
    LocatedGroup group = Groups.of("0:1");
    Order order =
        new Order(
            group.located().getBlock(),
            group.policy(),
            List.of(),
            List.of(),
            List.of(0),
            "",
            false,
            Order.Origin.DRAIN);
    ExtendedBlock old = group.block(3);
    FsVolumeSpi volume = mock(FsVolumeSpi.class);
    when(volume.getBaseURI()).thenReturn(directory.toURI());
    FsDatasetSpi.FsVolumeReferences volumes = mock(FsDatasetSpi.FsVolumeReferences.class);
    when(volumes.iterator()).thenAnswer(call -> List.of(volume).iterator());
    FsDatasetSpi<?> dataset = mock(FsDatasetSpi.class);
    when(dataset.getFsVolumeReferences()).thenReturn(volumes);
    when(dataset.isDeletingBlock("pool", old.getBlockId())).thenReturn(true);
    DataNode node = mock(DataNode.class);
    doReturn(dataset).when(node).getFSDataset();
    File folder =
        DatanodeUtil.idToBlockDir(
            new File(directory, "current/pool/current/finalized"), old.getBlockId());
    File meta = new File(folder, old.getLocalBlock() + ".meta");
    assertThat(folder.mkdirs() && meta.createNewFile()).isTrue();
    LocalBlocks local = new LocalBlocks(node, new FakeTicker());
    assertThatThrownBy(() -> local.checkAbsent(order, -1)).hasMessageContaining("still deleting");
    assertThat(meta.delete()).isTrue();
    assertThatNoException()
        .as("Hadoop's flag outlasts the deletion")
        .isThrownBy(() -> local.checkAbsent(order, -1));
  }
}
