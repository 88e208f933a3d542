package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.ipc.Suspect;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;

/**
 * The groups that a scrub checks before it walks: those in which a rebuild has found a wrong block,
 * and those that were rebuilt without a check.
 */
final class SuspectsFirst {
  private final ClusterClient cluster;
  private final SuspectList suspects;
  private final Set<Long> named;
  private final List<Long> settled = new ArrayList<>();

  /** Hears of one group. */
  interface Visitor {
    void group(LocatedGroup group) throws IOException;
  }

  /** Only the superuser can ask the DataNodes, and look a group's file up. */
  SuspectsFirst(ClusterClient cluster, boolean superuser) throws IOException {
    this.cluster = cluster;
    suspects =
        superuser
            ? SuspectList.gather(cluster, List.of(Suspect.Kind.values()))
            : SuspectList.none(cluster);
    named =
        suspects.all().stream().map(entry -> entry.suspect().group()).collect(Collectors.toSet());
  }

  /** Visits those under some paths. A file is located once for all its groups. */
  void visit(List<String> roots, Visitor visitor) throws IOException {
    Map<String, List<SuspectList.Entry>> byFile =
        suspects.all().stream()
            .filter(
                entry ->
                    roots.stream()
                        .anyMatch(root -> NamespaceWalker.contains(root, entry.owner().file())))
            .collect(
                Collectors.groupingBy(
                    entry -> entry.owner().file(), TreeMap::new, Collectors.toList()));
    for (List<SuspectList.Entry> entries : byFile.values()) {
      BlockOwner owner = entries.get(0).owner();
      Optional<HdfsLocatedFileStatus> file = owner.locate(cluster.fs(), true);
      for (SuspectList.Entry entry : entries) {
        Optional<LocatedGroup> group =
            file.flatMap(
                found -> LocatedGroup.withId(owner.file(), found, entry.suspect().group()));
        if (group.isPresent() && GroupCode.knows(group.get().policy())) {
          visitor.group(group.get());
        }
      }
    }
  }

  /** Hears of a group that is whole and sound. */
  void sound(long group) {
    if (named.contains(group)) {
      settled.add(group);
    }
  }

  /** Tells the DataNodes of those. */
  void finish() {
    suspects.settle(settled);
  }
}
