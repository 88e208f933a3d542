package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.Hadoop.Answer;
import io.spoor.hdfs.internal.config.Settings;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.hadoop.conf.Configuration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spoor set}. */
@Command(
    name = "set",
    description = {
      "Changes settings on every live DataNode, until it restarts. Superuser only.",
      "The keys: enabled, objective, max.helpers, verify, report.wrong.helpers."
    },
    footer = {
      "",
      "Examples:",
      "  spoor set enabled=false",
      "  spoor set enabled=true objective=time"
    })
final class SetCommand extends Report {
  @Parameters(
      arity = "1..*",
      paramLabel = "KEY=VALUE",
      description = "A key, with or without dfs.datanode.spoor.")
  private Map<String, String> given = new LinkedHashMap<>();

  @Override
  public Integer call() throws IOException {
    Map<String, String> changes = new LinkedHashMap<>();
    given.forEach(
        (key, value) -> {
          String name = key.strip().toLowerCase(Locale.ROOT);
          changes.put(name.startsWith(Settings.PREFIX) ? name : Settings.PREFIX + name, value);
        });
    // A mistake is caught here once, not by every DataNode.
    Map<String, String> checked = Settings.read(new Configuration(false)).with(changes).all();
    changes.replaceAll((key, value) -> checked.getOrDefault(key, value));

    List<Answer> answers =
        hadoop().askAll(hadoop().fileSystem(), (client, node) -> client.configure(node, changes));
    Map<String, String> failed = new LinkedHashMap<>();
    answers.stream()
        .filter(answer -> answer.report().isEmpty())
        .forEach(answer -> failed.put(answer.node().getXferAddr(), answer.problem()));
    print(
        Output.object("changed", answers.size() - failed.size(), "failed", failed),
        () -> {
          failed.forEach((node, why) -> say("%s: %s", node, why));
          say(
              "Changed on %d of %d DataNodes. To outlast a restart it must also go into hdfs-site.xml.",
              answers.size() - failed.size(), answers.size());
        });
    return failed.isEmpty() ? 0 : Main.FOUND;
  }
}
