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
public final class Snapshot {
  private final ClusterClient cluster;
  private final ScrubSummary scrub;
  private final List<Answer<NodeReport>> answers;
  private final Collection<ErasureCodingPolicyInfo> policies;
  private final Supplier<NameNodeSettings> settings;
  private final Supplier<GroupSample> sample;
  private final Supplier<Pacing> pacing;

  /** Asks every live DataNode. */
  public Snapshot(ClusterClient cluster) throws IOException {
    this.cluster = cluster;
    // This comes first, since it brings the DataNodes' metrics up to date.
    scrub = ScrubSummary.read(cluster);
    answers = cluster.askAll(NodeClient::describe);
    policies = cluster.fs().getAllErasureCodingPolicies();
    settings = Suppliers.memoize(() -> NameNodeSettings.read(cluster.fs()));
    sample = Suppliers.memoize(() -> GroupSample.take(cluster, live(), policies()));
    pacing = Suppliers.memoize(() -> Pacing.read(cluster.fs(), settings(), Pacing.Fleet.of(this)));
  }

  public ClusterClient cluster() {
    return cluster;
  }

  ScrubSummary scrub() {
    return scrub;
  }

  public List<Answer<NodeReport>> answers() {
    return answers;
  }

  List<DatanodeInfo> live() {
    return answers.stream().map(Answer::node).toList();
  }

  /** Returns one part of each report that came. */
  <T> List<T> reported(Function<NodeReport, T> part) {
    return answers.stream().flatMap(answer -> answer.value().map(part).stream()).toList();
  }

  public Collection<ErasureCodingPolicyInfo> policies() {
    return policies;
  }

  public List<ErasureCodingPolicy> enabledPolicies() {
    return policies.stream()
        .filter(ErasureCodingPolicyInfo::isEnabled)
        .map(ErasureCodingPolicyInfo::getPolicy)
        .toList();
  }

  public NameNodeSettings settings() {
    return settings.get();
  }

  public GroupSample sample() {
    return sample.get();
  }

  public Pacing pacing() {
    return pacing.get();
  }
}
