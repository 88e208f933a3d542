package io.spoor.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.config.Metric;
import java.io.File;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.SecurityUtil;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.UserGroupInformation.AuthenticationMethod;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kerberos, with SASL on the data path. */
class KerberosIT {
  @Test
  void rebuildsRelaysAndScrubs(@TempDir Path directory) throws Exception {
    MiniKdc kdc = new MiniKdc(MiniKdc.createConf(), directory.toFile());
    kdc.start();
    try {
      File keytab = directory.resolve("hdfs.keytab").toFile();
      kdc.createPrincipal(keytab, "hdfs/localhost", "HTTP/localhost");
      Configuration conf = Rehearsal.configuration();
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
      UserGroupInformation.setConfiguration(conf);

      try (Rig rig = new Rig(conf, 6)) {
        assertThat(UserGroupInformation.getLoginUser().hasKerberosCredentials()).isTrue();
        Group group = rig.write("/file", "RS-3-2", 12_000_000);
        rig.run(rig.order(group, 1)).endedAs(Metric.TASKS_DIRECT);
        rig.run(rig.order(group, 4), "time", () -> null).endedAs(Metric.TASKS_RELAYED);

        Path site = directory.resolve("site.xml");
        try (OutputStream out = Files.newOutputStream(site)) {
          conf.writeXml(out);
        }
        Cli.Result scrub = rig.cli().run("-conf", site.toString(), "scrub", "/file");
        assertThat(scrub.exit()).as(scrub.toString()).isZero();
      }
    } finally {
      kdc.stop();
    }
  }
}
