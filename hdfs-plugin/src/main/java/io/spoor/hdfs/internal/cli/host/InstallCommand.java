package io.spoor.hdfs.internal.cli.host;

import io.spoor.hdfs.internal.config.Version;
import io.spoor.hdfs.internal.install.Changes;
import io.spoor.hdfs.internal.install.Host;
import io.spoor.hdfs.internal.install.Installer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Command;

/** {@code bin/spoor install}. */
@Command(
    name = "install",
    description = "Sets this host up for Spoor, or upgrades it. It restarts nothing.",
    footer = {
      "",
      "Run it from the unpacked release. It reads HADOOP_HOME and HADOOP_CONF_DIR.",
      "",
      "Example:",
      "  /opt/spoor/bin/spoor install --dry-run"
    })
public final class InstallCommand extends HostCommand {
  @Override
  public Integer call() throws IOException {
    Host host = host("install");
    Installer installer = new Installer(host);
    Changes changes = installer.changes();
    boolean idle = !changes.link() && changes.settings().isEmpty();
    if (dryRun) {
      if (changes.link()) {
        say("Would link %s to %s.", host.link(), host.profile());
      }
      show("Would set", host, changes.settings());
      say(
          idle
              ? "Nothing would change."
              : "The jar goes first: a daemon does not start if a setting names a class that it lacks.");
      return foretell(changes);
    }
    if (!changes.refusals().isEmpty()) {
      return refuse(changes);
    }
    Optional<Path> copy = installer.apply();
    if (idle) {
      say("Spoor %s is installed on this host, and nothing was changed.", Version.get());
    } else {
      report(host, changes, copy);
    }
    say("'hdfs spoor doctor' says what is left to do, host by host.");
    return 0;
  }

  private void report(Host host, Changes changes, Optional<Path> copy) {
    if (changes.link()) {
      say("Linked %s. The daemons will load the jar from %s.", host.link(), host.release());
    }
    show("Set", host, changes.settings());
    copy.ifPresent(file -> say("The old file is kept as %s.", file));
    say("Nothing was restarted. Once every host is installed, restart in this order:");
    say("  1. The DataNodes, one at a time.");
    say("  2. Each standby or secondary NameNode.");
    say("  3. The active NameNode. 'dfsadmin -reconfig' will not do, as it loads no new jar.");
  }
}
