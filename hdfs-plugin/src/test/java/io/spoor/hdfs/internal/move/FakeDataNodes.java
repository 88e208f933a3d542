package io.spoor.hdfs.internal.move;

import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.config.FakeTicker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FsServerDefaults;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockStoragePolicySuite;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorage;
import org.apache.hadoop.hdfs.server.protocol.DatanodeStorageReport;
import org.apache.hadoop.hdfs.server.protocol.StorageReport;

/** What a NameNode reports of its DataNodes. Each has one volume. */
final class FakeDataNodes {
  final FakeTicker ticker = new FakeTicker();
  final List<DatanodeStorageReport> reports = new ArrayList<>();

  byte usualPolicy = Groups.HOT;

  DatanodeInfo add(int number, String rack) {
    return add(number, rack, StorageType.DISK, 1000);
  }

  DatanodeInfo add(int number, String rack, StorageType type, long freeBlocks) {
    DatanodeInfo node = Groups.node(number, "/" + rack);
    node.setLastUpdateMonotonic(1_000_000);
    DatanodeStorage volume = new DatanodeStorage("v" + number, DatanodeStorage.State.NORMAL, type);
    long free = freeBlocks * Groups.BLOCK;
    reports.add(
        new DatanodeStorageReport(
            node, new StorageReport[] {new StorageReport(volume, false, free, 0, free, 0, 0)}));
    return node;
  }

  Targets targets() throws IOException {
    DistributedFileSystem fs = mock(DistributedFileSystem.class);
    DFSClient client = mock(DFSClient.class);
    when(fs.getClient()).thenReturn(client);
    when(fs.getConf()).thenReturn(new Configuration(false));
    when(fs.getServerDefaults())
        .thenReturn(new FsServerDefaults(0, 0, 0, (short) 3, 0, false, 0, null, "", usualPolicy));
    when(fs.getAllStoragePolicies())
        .thenReturn(List.of(BlockStoragePolicySuite.createDefaultSuite().getAllPolicies()));
    when(client.getDatanodeStorageReport(any()))
        .thenAnswer(call -> reports.toArray(DatanodeStorageReport[]::new));
    return new Targets(fs, ticker);
  }
}
