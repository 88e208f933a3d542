package io.spoor.hdfs.internal.doctor;

import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.doctor.Doctor.Step;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import io.spoor.hdfs.internal.status.NameNodeLimits;
import io.spoor.hdfs.internal.status.NameNodeSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.hadoop.util.VersionUtil;

/**
 * What is left of an installation or an upgrade, in the order in which to do it.
 *
 * <p>A running daemon does not tell what is on its disk. So a step names both the install and the
 * restart; a second install changes nothing.
 *
 * @param newest the latest release that a daemon or this command is of
 */
record Rollout(String newest) {

  static List<Step> left(
      String own, List<Answer<NodeReport>> dataNodes, List<NameNodeState> nameNodes) {
    Rollout rollout =
        new Rollout(
            Stream.concat(
                    dataNodes.stream()
                        .flatMap(each -> each.value().map(NodeReport::version).stream()),
                    nameNodes.stream().flatMap(each -> each.version().stream()))
                .filter(version -> !version.isEmpty())
                .reduce(own, (one, two) -> VersionUtil.compareVersions(one, two) < 0 ? two : one));
    List<Step> steps = new ArrayList<>();
    for (Answer<NodeReport> each : dataNodes) {
      String name = "DataNode " + each.node().getXferAddr();
      rollout
          .forDataNode(each)
          .ifPresent(todo -> steps.add(new Step(each.node().getHostName(), name, todo)));
    }
    for (NameNodeState each : nameNodes) {
      String name = each.active() && nameNodes.size() > 1 ? "active " + each.name() : each.name();
      rollout.forNameNode(each).ifPresent(todo -> steps.add(new Step(each.host(), name, todo)));
    }
    return steps;
  }

  private Optional<String> install(String why) {
    return Optional.of(why + ": install " + newest + ", and restart it");
  }

  private Optional<String> upgrade(String version) {
    return version.equals(newest)
        ? Optional.empty()
        : install("runs " + (version.isEmpty() ? "an earlier release" : version));
  }

  private Optional<String> forDataNode(Answer<NodeReport> answer) {
    if (answer.node().isDecommissioned()) {
      return Optional.empty();
    }
    if (answer.value().isPresent()) {
      return upgrade(answer.value().get().version());
    }
    IOException failure = answer.failure().orElseThrow();
    if (NodeClient.lacksPlugin(failure)) {
      return install("has no plugin");
    }
    if (NodeClient.isOtherRelease(failure)) {
      return Optional.of(
          "runs another release: install the later one there and here, and restart it");
    }
    return NodeClient.isUnauthorized(failure)
        ? install("has no plugin, or refuses this user")
        : Optional.of("does not answer: see its finding");
  }

  private Optional<String> forNameNode(NameNodeState state) {
    if (state.settings().isEmpty()) {
      return Optional.of("does not answer on its web port: check it by hand");
    }
    NameNodeSettings settings = state.settings().get();
    if (!NameNodeState.namesPolicy(settings)) {
      return install("does not pace");
    }
    return NameNodeLimits.of(settings).shortOf(NameNodeLimits.LEAST).isEmpty()
        ? state.version().flatMap(this::upgrade)
        : install("has low limits");
  }
}
