package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.ClusterClient.Answer;
import io.spoor.hdfs.internal.ipc.NodeClient;
import io.spoor.hdfs.internal.ipc.NodeReport;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.thirdparty.com.google.common.base.Suppliers;

/** One look at a cluster, for status and doctor. What is dear is asked only if needed, and once. */
public record Snapshot(
    ClusterClient cluster,
    ScrubSummary scrub,
    List<Answer<NodeReport>> answers,
    Collection<ErasureCodingPolicyInfo> policies,
    Supplier<NameNodeSettings> settings,
    Supplier<GroupSample> sample) {
  /** Asks every live DataNode. */
  public static Snapshot take(ClusterClient cluster) throws IOException {
    // This comes first, since it brings the DataNodes' metrics up to date.
    ScrubSummary scrub = ScrubSummary.read(cluster);
    List<Answer<NodeReport>> answers = cluster.askAll(NodeClient::describe);
    List<DatanodeInfo> live = answers.stream().map(Answer::node).toList();
    Collection<ErasureCodingPolicyInfo> policies = cluster.fs().getAllErasureCodingPolicies();
    return new Snapshot(
        cluster,
        scrub,
        answers,
        policies,
        Suppliers.memoize(() -> NameNodeSettings.read(cluster.fs())),
        Suppliers.memoize(() -> GroupSample.take(cluster, live, policies)));
  }

  List<DatanodeInfo> live() {
    return answers.stream().map(Answer::node).toList();
  }

  /** Returns one part of each report that came. */
  <T> List<T> reported(Function<NodeReport, T> part) {
    return answers.stream().flatMap(answer -> answer.value().map(part).stream()).toList();
  }

  public List<ErasureCodingPolicy> enabledPolicies() {
    return policies.stream()
        .filter(ErasureCodingPolicyInfo::isEnabled)
        .map(ErasureCodingPolicyInfo::getPolicy)
        .toList();
  }
}
