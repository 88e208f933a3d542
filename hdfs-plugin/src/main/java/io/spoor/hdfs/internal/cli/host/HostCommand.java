package io.spoor.hdfs.internal.cli.host;

import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.install.Changes;
import io.spoor.hdfs.internal.install.Changes.Setting;
import io.spoor.hdfs.internal.install.Host;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Option;

/** What install and uninstall share. bin/spoor finds this host's Hadoop, and runs them on it. */
abstract class HostCommand extends Subcommand {
  @Option(names = "--dry-run", description = "Print the changes, and make none.")
  boolean dryRun;

  static Host host(String command) {
    String release = System.getProperty("spoor.release");
    if (release == null) {
      throw new IllegalArgumentException(
          "run 'bin/spoor %s' from the unpacked release, with any options after it"
              .formatted(command));
    }
    return Host.of(
        Path.of(release),
        Path.of(System.getProperty("spoor.conf", "")),
        System.getProperty("spoor.hdfs", "hdfs"));
  }

  void show(String verb, Host host, List<Setting> settings) {
    if (!settings.isEmpty()) {
      say("%s in %s:", verb, host.site());
    }
    for (Setting setting : settings) {
      say(
          "  %s=%s%s",
          setting.key(),
          flat(setting.after()),
          setting.before().isEmpty() || setting.before().equals(setting.after())
              ? ""
              : "   (was " + brief(setting.before()) + ")");
    }
  }

  /** Hadoop takes a line break in a list for a comma. */
  private static String flat(String value) {
    return value.replaceAll("\\s*[,\n]\\s*", ",");
  }

  private static String brief(String value) {
    return flat(value).replace("org.apache.hadoop.hdfs.server.blockmanagement.", "");
  }

  /** Ends a dry run. Those who make the changes by other means need not heed an obstacle. */
  int foretell(Changes changes) {
    sayEach("Without --dry-run this would refuse: %s.", changes.refusals());
    return changes.conflicts().isEmpty() ? 0 : FOUND;
  }

  int refuse(Changes changes) {
    changes.refusals().forEach(this::warn);
    return FAILED;
  }
}
