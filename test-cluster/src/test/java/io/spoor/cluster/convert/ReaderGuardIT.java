package io.spoor.cluster.convert;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.SharedCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.BlockReader;
import org.apache.hadoop.hdfs.DFSClient;
import org.apache.hadoop.hdfs.client.impl.BlockReaderRemote;
import org.apache.hadoop.hdfs.net.Peer;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.server.datanode.CachingStrategy;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.security.token.Token;
import org.junit.jupiter.api.Test;

/** The guard is always on, so it must refuse nobody whom it was not made for. */
@SharedCluster.Use
class ReaderGuardIT {
  private static byte[] read(DFSClient client, Group group, String name) throws IOException {
    ExtendedBlock named = new ExtendedBlock(group.block(1));
    named.setNumBytes(group.located().getBlockSize());
    Token<BlockTokenIdentifier> token =
        StripedBlockUtil.parseStripedBlockGroup(group.located(), 64 << 10, 6, 3)[1].getBlockToken();
    DatanodeInfo holder = group.holder(1);
    try (Peer peer =
            client.newConnectedPeer(
                NetUtils.createSocketAddr(holder.getXferAddr()), token, holder);
        BlockReader reader =
            BlockReaderRemote.newBlockReader(
                "file",
                named,
                token,
                0,
                64 << 10,
                true,
                name,
                peer,
                holder,
                null,
                CachingStrategy.newDefaultStrategy(),
                0,
                new Configuration())) {
      byte[] bytes = new byte[64 << 10];
      reader.readFully(bytes, 0, bytes.length);
      return bytes;
    }
  }

  /** The Rust client hdfs-native names the group's length for each of its blocks. */
  @Test
  void onlyHadoopsOwnClientIsRefusedForTheGroupsLength() throws IOException {
    ClusterFixture fixture = SharedCluster.get();
    Group group = fixture.write("RS-6-3-64k", 6 << 16);
    DFSClient client = fixture.cluster.fs().getClient();
    for (String other : List.of("", "hdfs_native_client-1")) {
      assertThat(read(client, group, other)).isEqualTo(Files.readAllBytes(fixture.file(group, 1)));
    }
    assertThatIOException().isThrownBy(() -> read(client, group, client.getClientName()));
  }
}
