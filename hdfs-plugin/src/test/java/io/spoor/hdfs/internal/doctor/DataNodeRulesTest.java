package io.spoor.hdfs.internal.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.cluster.Groups;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.ipc.RecoveryReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.hadoop.ipc.RemoteException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DataNodeRulesTest {
  private final List<Doctor.Finding> findings = new ArrayList<>();

  private Doctor.Node examine(NodeReport report, boolean portAnswers, IOException failure) {
    return new DataNodeRules(new FindingList(findings, "node"), true, 14)
        .examine(
            new Answer<>(Groups.node(1), Optional.ofNullable(report), Optional.ofNullable(failure)),
            portAnswers);
  }

  @ParameterizedTest
  @CsvSource({
    "sound, true, false, ''",
    "off, false, true, is switched off",
    "broken, false, true, Spoor cannot rebuild",
    "firewall, true, true, port 7000 does not answer",
    "misspelt, true, true, objectve",
    "unverified, true, true, verification is off",
    "threads, true, true, helpers would get 260 streams",
    "java, true, false, slower Java kernel",
    "no brs, true, true, brs is not registered"
  })
  void eachFaultOfARunningPluginIsOneFinding(
      String fault, boolean active, boolean problem, String words) {
    NodeReport report =
        new NodeReport(
            "0.3.0",
            fault.equals("java") ? "java" : "avx2",
            7000,
            fault.equals("broken") ? "cannot rebuild" : "",
            Map.of(
                Settings.PREFIX + "enabled",
                String.valueOf(!fault.equals("off")),
                Settings.PREFIX + "verify",
                String.valueOf(!fault.equals("unverified")),
                Settings.PREFIX + "max.helpers",
                "15",
                Settings.PREFIX + "max.streams",
                "256"),
            fault.equals("misspelt") ? List.of("objectve") : List.of(),
            fault.equals("no brs") ? List.of("rs") : List.of("rs", "brs"),
            Map.of(),
            null,
            null,
            null,
            null,
            new RecoveryReport("", fault.equals("threads") ? 20 : 19, 0, 0, 0, 0, 0, 0, 0, 0),
            null,
            false);
    assertThat(examine(report, !fault.equals("firewall"), null).active()).isEqualTo(active);
    assertThat(findings)
        .hasSize(words.isEmpty() ? 0 : 1)
        .allMatch(finding -> finding.problem() == problem && finding.what().contains(words));
  }

  @ParameterizedTest
  @CsvSource({
    "org.apache.hadoop.ipc.RpcNoSuchProtocolException, cannot rebuild brs blocks, run 'bin/spoor install'",
    "org.apache.hadoop.security.authorize.AuthorizationException, refused, add this user",
    "org.apache.hadoop.ipc.RPC$VersionMismatch, runs another release, finish the upgrade",
    "java.io.IOException, refused, check that its IPC port 9867"
  })
  void aDataNodeThatDoesNotAnswerGetsTheFittingAdvice(String failure, String what, String fix) {
    assertThat(examine(null, false, new RemoteException(failure, "refused")).active()).isFalse();
    assertThat(findings).hasSize(1);
    assertThat(findings.get(0).problem()).isTrue();
    assertThat(findings.get(0).what()).contains(what);
    assertThat(findings.get(0).fix()).startsWith(fix);
  }
}
