package io.spoor.hdfs.internal.cli.admin;

import io.spoor.hdfs.internal.cli.support.ReportCommand;
import io.spoor.hdfs.internal.text.Values;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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

  @Override
  public Integer call() throws IOException {
    Map<String, String> given = new LinkedHashMap<>();
    for (String item : Values.list(List.of(String.join(" ", words).replaceAll("[,;]", " ")))) {
      String[] parts = item.split("=", 2);
      if (parts.length < 2) {
        throw new IllegalArgumentException("'" + item + "' is no KEY=VALUE, such as enabled=false");
      }
      given.put(parts[0], parts[1]);
    }
    if (given.isEmpty()) {
      throw new IllegalArgumentException("give a KEY=VALUE, such as enabled=false");
    }
    Map<String, String> changes = SettingsChange.check(given);
    SettingsChange result = SettingsChange.apply(hadoop().mounted(), changes);
    print(
        result,
        () -> {
          result.failed().forEach((node, why) -> say("%s: %s", node, why));
          say(
              "Changed on %d of %d DataNodes. To outlast a restart it must also go into hdfs-site.xml.",
              result.changed(), result.changed() + result.failed().size());
        });
    return result.failed().isEmpty() ? 0 : FOUND;
  }
}
