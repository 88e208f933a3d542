package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import io.spoor.hdfs.internal.walk.Roots;
import io.spoor.hdfs.internal.walk.Walk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.protocol.HdfsFileStatus;
import org.jspecify.annotations.Nullable;

/** Finds what a name service would lose without the codec brs, which only spoor.jar has. */
public final class BrsUse {
  private static final String STEPS = ": see 'Leaving brs' in docs/brs.md";

  private BrsUse() {}

  /**
   * Returns why the jar must stay, if it must. Only a name service that once had a brs policy is
   * walked.
   *
   * @throws IOException if that cannot be found out
   */
  public static Optional<String> find(ClusterClient cluster, Storage storage) throws IOException {
    Collection<ErasureCodingPolicyInfo> policies = cluster.fs().getAllErasureCodingPolicies();
    List<String> present = names(policies, info -> !info.isRemoved());
    if (!present.isEmpty()) {
      return Optional.of(
          "%s has the policy %s, whose files cannot be read or rebuilt without spoor.jar%s"
              .formatted(cluster.fs().getUri(), String.join(", ", present), STEPS));
    }
    List<String> removed = names(policies, ErasureCodingPolicyInfo::isRemoved);
    if (removed.isEmpty()) {
      return Optional.empty();
    }
    // Files outlast the removal of their policy.
    Optional<String> file = firstFile(cluster);
    if (file.isPresent()) {
      return Optional.of(
          "%s%s is stored as brs, and cannot be read or rebuilt without spoor.jar%s"
              .formatted(cluster.fs().getUri(), file.get(), STEPS));
    }
    Optional<Path> image = storage.image(cluster.id());
    if (image.isPresent()
        && !names(storage.policies(image.get()), ErasureCodingPolicyInfo::isRemoved)
            .containsAll(removed)) {
      return Optional.of(
          "%s is older than the removal of %s, and without spoor.jar a NameNode cannot replay edits that name brs: in safe mode, run 'hdfs dfsadmin -saveNamespace'"
              .formatted(image.get(), String.join(", ", removed)));
    }
    return Optional.empty();
  }

  private static boolean isBrs(@Nullable ErasureCodingPolicy policy) {
    return policy != null && policy.getCodecName().equalsIgnoreCase("brs");
  }

  private static List<String> names(
      Collection<ErasureCodingPolicyInfo> policies, Predicate<ErasureCodingPolicyInfo> wanted) {
    return policies.stream()
        .filter(info -> isBrs(info.getPolicy()) && wanted.test(info))
        .map(info -> info.getPolicy().getName())
        .toList();
  }

  private static Optional<String> firstFile(ClusterClient cluster) throws IOException {
    cluster.requireSuperuser("uninstall");
    NamespaceWalker walker =
        new NamespaceWalker(cluster.fs().getClient(), cluster.ticker(), Walk.GENTLE, false);
    List<String> found = new ArrayList<>();
    NamespaceWalker.Visitor visitor =
        new NamespaceWalker.Visitor() {
          @Override
          public void file(String path, HdfsFileStatus status) {
            if (isBrs(status.getErasureCodingPolicy())) {
              found.add(path);
            }
          }

          @Override
          public boolean enters(String path) {
            return found.isEmpty();
          }
        };
    walker.walk("/", visitor);
    for (String root : Roots.inSnapshotsOnly(cluster.fs(), walker.snapshottable(), List.of("/"))) {
      walker.walk(root, visitor);
    }
    return found.stream().findFirst();
  }
}
