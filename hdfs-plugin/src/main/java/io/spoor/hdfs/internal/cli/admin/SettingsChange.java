package io.spoor.hdfs.internal.cli.admin;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.config.Settings;
import io.spoor.hdfs.internal.ipc.NodeReport;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * How a change of live settings went.
 *
 * @param changed the number of DataNodes that took it
 * @param failed why each of the others did not
 */
record SettingsChange(int changed, Map<String, String> failed) {
  /** Returns changes under their full keys, or throws if no DataNode would take them. */
  static Map<String, String> check(Map<String, String> given) {
    Map<String, String> changes = new LinkedHashMap<>();
    given.forEach(
        (key, value) -> {
          String name = key.strip().toLowerCase(Locale.ROOT);
          changes.put(name.startsWith(Settings.PREFIX) ? name : Settings.PREFIX + name, value);
        });
    Map<String, String> checked = Settings.read(new Configuration(false)).with(changes).all();
    changes.replaceAll((key, value) -> checked.getOrDefault(key, value));
    return changes;
  }

  /** Makes checked changes on every live DataNode. */
  static SettingsChange apply(List<ClusterClient> clusters, Map<String, String> changes)
      throws IOException {
    Map<DatanodeInfo, Answer<NodeReport>> byNode = new LinkedHashMap<>();
    for (ClusterClient cluster : clusters) {
      cluster
          .askAll((client, node) -> client.configure(node, changes))
          .forEach(answer -> byNode.put(answer.node(), answer));
    }
    Collection<Answer<NodeReport>> answers = byNode.values();
    Map<String, String> failed = new LinkedHashMap<>();
    answers.stream()
        .filter(answer -> answer.value().isEmpty())
        .forEach(answer -> failed.put(answer.node().getXferAddr(), answer.problem()));
    return new SettingsChange(answers.size() - failed.size(), failed);
  }
}
