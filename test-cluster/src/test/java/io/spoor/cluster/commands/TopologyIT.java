package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.NoiseFile;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.MiniDFSNNTopology;
import org.apache.hadoop.hdfs.ViewDistributedFileSystem;
import org.apache.hadoop.hdfs.server.namenode.ha.ObserverReadProxyProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands on clusters as they are really run. */
@Tag("slow")
class TopologyIT {
  @TempDir java.nio.file.Path directory;

  private EmbeddedCluster start(Configuration conf, MiniDFSNNTopology topology) throws IOException {
    return new EmbeddedCluster(
        new MiniDFSCluster.Builder(conf, directory.resolve("cluster").toFile())
            .nnTopology(topology)
            .numDataNodes(5)
            .storagesPerDatanode(1)
            .build());
  }

  private Cli cli(Configuration client) throws IOException {
    java.nio.file.Path site = Files.createTempFile(directory, "site", ".xml");
    try (OutputStream out = Files.newOutputStream(site)) {
      client.writeXml(out);
    }
    return new Cli("", "-conf", site.toString());
  }

  @Test
  void aFederationBehindMountTables() throws Exception {
    try (EmbeddedCluster cluster =
        start(EmbeddedCluster.configuration(true), MiniDFSNNTopology.simpleFederatedTopology(2))) {
      DistributedFileSystem first = cluster.mini().getFileSystem(0);
      DistributedFileSystem second = cluster.mini().getFileSystem(1);
      Group group = new NoiseFile("/ec/file", "RS-3-2-64k", 500_000).write(cluster, second).get(0);
      ClusterFixture.invert(cluster.node(group.holder(1)), group.block(1), 0, true);
      first.mkdirs(new Path("/data"));
      String holders = group.holder(0).getXferAddr() + " " + group.holder(2).getXferAddr();

      Cli alone = new Cli(first.getUri().toString());
      assertThat(alone.expect(3, "risk --if-lost " + holders).out())
          .startsWith("UNKNOWN")
          .contains(group.located().getBlock().getBlockPoolId());
      assertThat(alone.expect(0, "status").out()).contains("Left out: these DataNodes also serve");
      Configuration client = new Configuration(false);
      client.set("fs.defaultFS", first.getUri().toString());
      client.set("dfs.nameservices", "a,b");
      client.set("dfs.namenode.rpc-address.a", first.getUri().getAuthority());
      client.set("dfs.namenode.rpc-address.b", second.getUri().getAuthority());
      assertThat(cli(client).expect(1, "risk --if-lost " + holders).out())
          .startsWith("NO")
          .contains(second.getUri() + "/ec/file");
      assertThat(cli(client).expect(0, "risk --if-lost " + group.holder(0).getXferAddr()).out())
          .startsWith("YES");

      for (String view : List.of("viewfs://table/", first.getUri().toString())) {
        String table = "fs.viewfs.mounttable." + URI.create(view).getHost();
        client.set("fs.defaultFS", view);
        client.set(
            "fs.hdfs.impl",
            (view.startsWith("hdfs")
                    ? ViewDistributedFileSystem.class
                    : DistributedFileSystem.class)
                .getName());
        client.set(table + ".link./data", second.getUri() + "/ec");
        client.set(
            table + ".link./local",
            Files.createDirectories(directory.resolve("local")).toUri().toString());
        client.set(table + ".linkFallback", first.getUri() + "/");
        throughAView(cli(client), holders);
      }
    }
  }

  private void throughAView(Cli cli, String holders) throws IOException {
    for (String path : List.of("/data", "/data/f*", "/")) {
      assertThat(cli.expect(1, "scrub " + path).out())
          .contains("WRONG /data/file", "Checked 1 block groups");
    }
    assertThat(cli.expect(0, "scrub --exclude /data /").out())
        .contains("Left out /local", "--exclude: /data");
    assertThat(cli.expect(1, "risk /data --if-lost " + holders).out())
        .startsWith("NO")
        .contains("/data/file");
    assertThat(cli.expect(0, "estimate --json /").json().get("groups").asInt()).isOne();
    assertThat(cli.expect(0, "status").out())
        .contains("1 open findings")
        .doesNotContain("Left out");
    assertThat(cli.expect(0, "status --json").json().get("otherNameServices")).hasSize(1);
    cli.expect(0, "salvage -f /data/file " + directory.resolve("saved"));
    assertThat(cli.expect(2, "scrub /data/none").err()).contains("does not exist");
  }

  @Test
  void anObserverASilentStandbyAndOneWithOtherSettings() throws Exception {
    Configuration conf = EmbeddedCluster.configuration(true);
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_STATE_CONTEXT_ENABLED_KEY, true);
    try (EmbeddedCluster cluster = start(conf, MiniDFSNNTopology.simpleHATopology());
        ServerSocket silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      MiniDFSCluster mini = cluster.mini();
      mini.transitionToActive(1);
      mini.transitionToObserver(0);
      Configuration client = new Configuration(false);
      client.set("fs.defaultFS", "hdfs://ha");
      client.set("dfs.nameservices", "ha");
      client.set("dfs.ha.namenodes.ha", "mute,n0,n1");
      client.set(
          "dfs.client.failover.proxy.provider.ha", ObserverReadProxyProvider.class.getName());
      client.set("dfs.namenode.rpc-address.ha.mute", "127.0.0.1:" + silent.getLocalPort());
      for (int i = 0; i < 2; i++) {
        client.set("dfs.namenode.rpc-address.ha.n" + i, "127.0.0.1:" + mini.getNameNodePort(i));
        client.set(
            "dfs.namenode.http-address.ha.n" + i,
            "127.0.0.1:" + mini.getNameNode(i).getHttpAddress().getPort());
      }
      client.set("dfs.namenode.http-address.ha.mute", "127.0.0.1:" + mini.getNameNodePort(0));
      Cli cli = cli(client);
      new NoiseFile("/file", "RS-3-2-64k", 500_000).write(cluster, mini.getFileSystem(1));
      assertThat(cli.expect(0, "scrub /file").out()).contains("Checked 1 block groups");
      mini.getNameNode(0)
          .reconfigureProperty(DFSConfigKeys.DFS_NAMENODE_REPLICATION_MAX_STREAMS_KEY, "2");
      assertThat(cli.expect(1, "doctor").out())
          .contains("PROBLEM NameNode n0", "max-streams is '2'", "Note NameNode mute")
          .containsSubsequence(
              "Left to do",
              "NameNode mute does not answer",
              "NameNode n0 does not pace",
              "active NameNode n1 does not pace");
      cluster.kill(List.copyOf(mini.getDataNodes().subList(0, 3)));
      await().untilAsserted(() -> assertThat(cli.expect(0, "status").out()).startsWith("LOST: 1"));
    }
  }
}
