package io.spoor.hdfs.internal.cli.scrub;

import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.Suspect;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spoor accept}. */
@Command(
    name = "accept",
    description = {
      "Lets the DataNodes rebuild a group that is DATA AT RISK, though the new block may be wrong. Superuser only.",
      "It holds for an hour, and for no other group. The rebuild follows the majority, if there is one."
    },
    footer = {"", "Example:", "  spoor accept blk_-9223372036854775792"})
public final class AcceptCommand extends Subcommand {
  @Parameters(paramLabel = "BLOCK", description = "The group, as 'status' and 'doctor' name it.")
  private String block = "";

  @Override
  public Integer call() throws IOException {
    Map<String, String> failed = new TreeMap<>();
    boolean found = false;
    for (ClusterClient cluster : hadoop().mounted()) {
      cluster.requireSuperuser("accept");
      for (SuspectList.Entry entry :
          SuspectList.gather(cluster, List.of(Suspect.Kind.AT_RISK)).all()) {
        if (entry.suspect().block().equals(block.strip())) {
          found = true;
          failed.putAll(
              Answer.problems(
                  cluster.askAll((client, node) -> client.accept(node, entry.suspect()))));
          say(
              "Accepted for %s of %s. The NameNode orders its rebuild again within about ten minutes.",
              block, entry.owner().describe());
        }
      }
    }
    if (!found) {
      throw new IOException(
          "no rebuild of "
              + block
              + " has stopped: give a group that 'spoor status' calls DATA AT RISK");
    }
    failed.forEach((node, why) -> say("%s was not told: %s", node, why));
    return failed.isEmpty() ? 0 : FOUND;
  }
}
