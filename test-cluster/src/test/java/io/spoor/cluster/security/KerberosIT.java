package io.spoor.cluster.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.embedded.Noise;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Decommissioning;
import io.spoor.hdfs.internal.metrics.Metric;
import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import javax.security.auth.Subject;
import javax.security.auth.kerberos.KerberosTicket;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.UserGroupInformation.AuthenticationMethod;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kerberos with short-lived tickets, and SASL on the data path. */
@Tag("slow")
class KerberosIT {
  @Test
  void rebuildsRelaysAndScrubs(@TempDir Path directory) throws Exception {
    Properties shortLived = MiniKdc.createConf();
    shortLived.setProperty(MiniKdc.MIN_TICKET_LIFETIME, "1");
    shortLived.setProperty(MiniKdc.MAX_TICKET_LIFETIME, "8");
    MiniKdc kdc = new MiniKdc(shortLived, directory.toFile());
    kdc.start();
    try {
      File keytab = directory.resolve("hdfs.keytab").toFile();
      kdc.createPrincipal(keytab, "hdfs/localhost", "HTTP/localhost");
      Configuration conf = secured(kdc, keytab);
      UserGroupInformation.setConfiguration(conf);

      try (ClusterFixture fixture = new ClusterFixture(conf, 6)) {
        assertThat(UserGroupInformation.getLoginUser().hasKerberosCredentials()).isTrue();
        Group group = fixture.write("/file", "RS-3-2", 12_000_000);
        fixture.run(fixture.order(group, 1)).endedAs(Metric.TASKS_DIRECT);
        fixture.run(fixture.order(group, 4), "time", () -> null).endedAs(Metric.TASKS_RELAYED);

        // Only the NameNode's web port can tell a new plugin where the busy block is.
        InjectedOrder busy = InjectedOrder.of(fixture.cluster, group, List.of(1), List.of(4));
        fixture.restartPlugin(busy.rebuilder());
        assertThat(fixture.run(busy).endedAs(Metric.TASKS_DIRECT).of(Metric.TASKS_VERIFIED))
            .isOne();

        // A new plugin must ask every helper for its port again, over new connections.
        InjectedOrder order = fixture.order(group, 1);
        fixture.restartPlugin(order.rebuilder());
        awaitExpiry(fixture.cluster.mini().getDataNodes());
        long before = fixture.cluster.stockCounter("ecReconstructionBytesRead");
        order.start();
        order.finish();
        assertThat(order.isExact(fixture.cluster)).isTrue();
        assertThat(fixture.cluster.stockCounter("ecReconstructionBytesRead") - before)
            .isLessThan(10_000_000);
        assertThat(fixture.settle().get(Metric.HELPER_FAILURES)).isZero();
        order.undo();
        Path site = directory.resolve("site.xml");
        try (OutputStream out = Files.newOutputStream(site)) {
          conf.writeXml(out);
        }
        Cli.Result scrub = fixture.cli().run("-conf", site.toString(), "scrub", "/file");
        assertThat(scrub.exit()).as(scrub.toString()).isZero();
        convertsWithoutYarn(fixture, site);
        // The orders above left the NameNode entries for deleted replicas, so drain a new file.
        fixture.cluster.fs().delete(new org.apache.hadoop.fs.Path("/file"), false);
        Group fresh = fixture.write("/fresh", "RS-3-2", 12_000_000);
        fixture.cluster.mini().triggerBlockReports();
        String leaving =
            new Decommissioning(fixture.cluster, fixture.cluster.fs(), 0).leave(fresh.holder(0));
        assertThat(fixture.cli().run("-conf", site.toString(), "drain", leaving).out())
            .contains("rebuilt 1 blocks");
      }
    } finally {
      kdc.stop();
      UserGroupInformation.reset();
    }
  }

  private static void convertsWithoutYarn(ClusterFixture fixture, Path site) throws Exception {
    var file = new org.apache.hadoop.fs.Path("/plain");
    Noise.write(fixture.cluster.fs().create(file), 3_000_000);
    // The backlog that the orders have left is no reason to wait.
    assertThat(
            fixture
                .cli()
                .expect(
                    0,
                    "-conf "
                        + site
                        + " convert -Ddfs.heartbeat.interval=1ms --policy RS-3-2 --idle 0 /plain")
                .out())
        .startsWith("Converted 1 files");
    fixture.cluster.fs().delete(file, false);
  }

  /** Waits until the ticket has expired, and the IPC connections that it opened have closed. */
  private static void awaitExpiry(List<DataNode> nodes) throws Exception {
    Subject subject =
        (Subject)
            ClusterFixture.field(UserGroupInformation.class, "subject")
                .get(UserGroupInformation.getLoginUser());
    await()
        .until(
            () ->
                subject.getPrivateCredentials(KerberosTicket.class).stream()
                        .noneMatch(KerberosTicket::isCurrent)
                    && nodes.stream()
                        .allMatch(node -> node.ipcServer.getNumOpenConnections() == 0));
  }

  private static Configuration secured(MiniKdc kdc, File keytab) {
    Configuration conf = InjectedOrder.configuration();
    SecurityUtil.setAuthenticationMethod(AuthenticationMethod.KERBEROS, conf);
    for (String daemon : List.of("dfs.namenode", "dfs.datanode")) {
      conf.set(daemon + ".kerberos.principal", "hdfs/localhost@" + kdc.getRealm());
      conf.set(daemon + ".keytab.file", keytab.getPath());
    }
    conf.set(
        DFSConfigKeys.DFS_WEB_AUTHENTICATION_KERBEROS_PRINCIPAL_KEY,
        "HTTP/localhost@" + kdc.getRealm());
    conf.setBoolean(DFSConfigKeys.DFS_BLOCK_ACCESS_TOKEN_ENABLE_KEY, true);
    conf.setBoolean("hadoop.security.authorization", true);
    conf.set("dfs.data.transfer.protection", "integrity");
    // This only waives HTTPS for the web pages.
    conf.setBoolean(DFSConfigKeys.IGNORE_SECURE_PORTS_FOR_TESTING_KEY, true);
    conf.set("hadoop.kerberos.min.seconds.before.relogin", "1");
    conf.set("ipc.client.connection.maxidletime", "5000");
    return conf;
  }
}
