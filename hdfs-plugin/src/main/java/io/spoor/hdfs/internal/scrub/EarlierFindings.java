package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;

/**
 * Brings the findings of a pass's earlier runs up to date. A group is read again only if it could
 * not be checked, or a block that was amiss has moved or come back. So known damage costs no disk
 * reads.
 */
record EarlierFindings(ClusterClient cluster, Ledger ledger) {
  void revisit(long callsPerSecond, BooleanSupplier hasTime, SuspectsFirst.Visitor checker)
      throws IOException {
    NamespaceWalker names =
        new NamespaceWalker(cluster.fs().getClient(), cluster.ticker(), callsPerSecond, false);
    Map<String, Map<Long, List<Finding>>> byFile = new TreeMap<>();
    for (Finding finding : ledger.report().findings()) {
      finding
          .group()
          .ifPresent(
              group ->
                  byFile
                      .computeIfAbsent(finding.file(), first -> new TreeMap<>())
                      .computeIfAbsent(group, first -> new ArrayList<>())
                      .add(finding));
    }
    for (Map.Entry<String, Map<Long, List<Finding>>> file : byFile.entrySet()) {
      Optional<HdfsLocatedFileStatus> found = names.locate(file.getKey(), true);
      for (Map.Entry<Long, List<Finding>> own : file.getValue().entrySet()) {
        Optional<LocatedGroup> group =
            found.flatMap(status -> LocatedGroup.withId(file.getKey(), status, own.getKey()));
        if (group.isEmpty()) {
          ledger.forget(own.getKey());
          follow(own.getKey(), checker);
        } else if (!own.getValue().stream().allMatch(finding -> stands(finding, group.get()))
            && hasTime.getAsBoolean()) {
          checker.group(group.get());
        }
      }
    }
  }

  /** A file may have been renamed to where the pass has been. Only the superuser is told that. */
  private void follow(long id, SuspectsFirst.Visitor checker) throws IOException {
    BlockOwner owner = BlockOwner.ask(cluster.fs(), Block.BLOCK_FILE_PREFIX + id);
    Optional<LocatedGroup> group = owner.group(cluster.fs());
    if (group.isPresent()) {
      checker.group(group.get());
    }
  }

  private static boolean stands(Finding finding, LocatedGroup group) {
    return switch (finding.state()) {
      case Finding.WRONG ->
          group
              .allCopies()
              .anyMatch(
                  copy ->
                      copy.index() == finding.index()
                          && copy.node().getXferAddr().equals(finding.node()));
      case Finding.MISSING -> group.missing().contains(finding.index());
      default -> finding.isDamage();
    };
  }
}
