package io.spoor.hdfs.internal.cli.host;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.install.BrsUse;
import io.spoor.hdfs.internal.install.Changes;
import io.spoor.hdfs.internal.install.Host;
import io.spoor.hdfs.internal.install.Storage;
import io.spoor.hdfs.internal.install.Uninstaller;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code bin/spoor uninstall}. */
@Command(
    name = "uninstall",
    description = "Takes Spoor off this host, and keeps your own changes. It restarts nothing.",
    footer = {
      "",
      "Run it from the unpacked release. It reads HADOOP_HOME and HADOOP_CONF_DIR.",
      "",
      "Example:",
      "  /opt/spoor/bin/spoor uninstall"
    })
public final class UninstallCommand extends HostCommand {
  @Option(
      names = "--force",
      description = "Go ahead if the NameNode cannot be asked whether it holds brs data.")
  private boolean force;

  @Override
  public Integer call() throws IOException {
    Host host = host("uninstall");
    Uninstaller uninstaller = new Uninstaller(host);
    Changes changes = uninstaller.changes();
    boolean idle = !changes.link() && changes.settings().isEmpty();
    if (!idle) {
      changes = changes.plus(brsUse(uninstaller.storage()));
    }
    if (dryRun) {
      show("Would put back", host, changes.settings());
      show("Would keep, as you have changed them,", host, changes.kept());
      if (changes.link()) {
        say("Would then remove %s.", host.link());
      } else if (idle) {
        say("Nothing would change.");
      }
      return foretell(changes);
    }
    if (!changes.refusals().isEmpty()) {
      return refuse(changes);
    }
    Optional<Path> copy = uninstaller.apply();
    if (idle) {
      say("No setting or link of this host names Spoor.");
    } else {
      report(host, changes, copy);
    }
    if (Files.exists(host.link())) {
      say("%s is a file of yours, and was left. You can remove it now.", host.link());
    }
    return 0;
  }

  private List<String> brsUse(Storage storage) {
    List<String> uses = new ArrayList<>();
    try {
      for (ClusterClient cluster : hadoop().nameServices()) {
        BrsUse.find(cluster, storage).ifPresent(uses::add);
      }
    } catch (IOException | IllegalArgumentException e) {
      String unknown = "cannot tell whether the cluster holds brs data: " + Failures.describe(e);
      if (force) {
        warn(unknown);
      } else if (storage.isUnused()) {
        warn(unknown + ". No daemon has stored anything on this host");
      } else {
        uses.add(unknown + ". If it has never had a brs policy, give --force");
      }
    }
    return uses;
  }

  private void report(Host host, Changes changes, Optional<Path> copy) {
    show("Put back", host, changes.settings());
    show("Kept, as you have changed them,", host, changes.kept());
    copy.ifPresent(file -> say("The old file is kept as %s.", file));
    if (changes.link()) {
      say("Removed %s.", host.link());
    }
    say("Nothing was restarted. Once every host is uninstalled, restart in this order:");
    say("  1. Each standby or secondary NameNode.");
    say("  2. The active NameNode.");
    say("  3. The DataNodes, one at a time.");
    say("Delete the release only then, since running daemons still read its jar.");
  }
}
