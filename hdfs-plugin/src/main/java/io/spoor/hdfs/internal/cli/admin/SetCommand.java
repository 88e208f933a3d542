package io.spoor.hdfs.internal.cli.admin;

import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spoor set}. */
@Command(
    name = "set",
    description = {
      "Changes settings on every live DataNode, until it restarts. Superuser only.",
      "The keys: enabled, objective, max.helpers, verify, heal, report.wrong.helpers."
    },
    footer = {
      "",
      "Examples:",
      "  spoor set enabled=false",
      "  spoor set enabled=true objective=time"
    })
public final class SetCommand extends ReportCommand {
  @Parameters(
      arity = "1..*",
      paramLabel = "KEY=VALUE",
      description = "A key, with or without dfs.datanode.spoor.")
  private List<String> words = new ArrayList<>();

  /**
   * How it went.
   *
   * @param changed the number of DataNodes that took the change
   * @param failed why each of the others did not
   */
  private record Report(int changed, Map<String, String> failed) {}

  @Override
  public Integer call() throws IOException {
    Map<String, String> changes = changes();
    // A DataNode that serves several name services counts once.
    Map<DatanodeInfo, Answer<NodeReport>> answers = new LinkedHashMap<>();
    for (ClusterClient cluster : hadoop().mounted()) {
      cluster
          .askAll((client, node) -> client.configure(node, changes))
          .forEach(answer -> answers.put(answer.node(), answer));
    }
    Map<String, String> failed = Answer.problems(answers.values());
    int changed = answers.size() - failed.size();
    print(
        new Report(changed, failed),
        () -> {
          failed.forEach((node, why) -> say("%s: %s", node, why));
          say(
              "Changed on %d of %d DataNodes. To outlast a restart it must also go into hdfs-site.xml.",
              changed, answers.size());
        });
    return failed.isEmpty() ? 0 : FOUND;
  }

  /** Returns the changes under their full keys, or throws if no DataNode would take them. */
  private Map<String, String> changes() {
    Map<String, String> changes = new LinkedHashMap<>();
    for (String item : Values.list(List.of(String.join(" ", words).replaceAll("[,;]", " ")))) {
      String[] parts = item.split("=", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException("'" + item + "' is no KEY=VALUE, such as enabled=false");
      }
      String name = Values.normal(parts[0]);
      changes.put(name.startsWith(Settings.PREFIX) ? name : Settings.PREFIX + name, parts[1]);
    }
    if (changes.isEmpty()) {
      throw new IllegalArgumentException("give a KEY=VALUE, such as enabled=false");
    }
    Map<String, String> checked = Settings.read(new Configuration(false)).with(changes).all();
    changes.replaceAll(checked::getOrDefault);
    return changes;
  }
}
