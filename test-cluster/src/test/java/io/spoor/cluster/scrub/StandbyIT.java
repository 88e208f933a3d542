package io.spoor.cluster.scrub;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import io.spoor.cluster.support.Stored;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.Arrays;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.namenode.ha.HATestUtil;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Heal where one of two NameNodes is out of reach. */
@Tag("slow")
class StandbyIT {
  @TempDir java.nio.file.Path directory;

  @Test
  void aStandbyThatIsDownHoldsNoHealUp() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    // A DataNode that is retrying a connection misses the interrupt that stops it.
    conf.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    try (EmbeddedCluster cluster =
        new EmbeddedCluster(
            new MiniDFSCluster.Builder(conf, directory.resolve("cluster").toFile())
                .nnTopology(MiniDFSNNTopology.simpleHATopology())
                .numDataNodes(6)
                .storagesPerDatanode(1)
                .build())) {

      cluster.mini().transitionToActive(1);
      Configuration client = new Configuration(conf);
      HATestUtil.setFailoverConfigurations(cluster.mini(), client);
      client.setInt(HdfsClientConfigKeys.Failover.SLEEPTIME_BASE_KEY, 10);
      try (OutputStream out = Files.newOutputStream(directory.resolve("site.xml"));
          DistributedFileSystem fs = (DistributedFileSystem) FileSystem.newInstance(client)) {
        client.writeXml(out);
        Group group = new NoiseFile("/file", "RS-3-2-64k", 500_000).write(cluster, fs).get(0);
        Stored stored = Stored.of(cluster, fs, "/file");
        DataNode holder = cluster.node(group.holder(4));
        ClusterFixture.change(holder, group.block(4), true, bytes -> Arrays.fill(bytes, (byte) 0));
        cluster.mini().triggerBlockReports();
        cluster.mini().shutdownNameNode(0);

        new Cli("", "-conf", directory.resolve("site.xml").toString())
            .expect(0, "scrub --heal /file");
        assertThat(holder.getFSDataset().contains(group.block(4))).isFalse();
        stored.assertHealed();
      }
    }
  }
}
