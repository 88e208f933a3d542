package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.walk.BlockGroupWalker;
import io.spoor.hdfs.internal.walk.NamespaceWalker;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.thirdparty.com.google.common.collect.SortedSetMultimap;
import org.apache.hadoop.thirdparty.com.google.common.collect.Table;
import org.apache.hadoop.thirdparty.com.google.common.collect.TreeBasedTable;
import org.apache.hadoop.thirdparty.com.google.common.collect.TreeMultimap;
import org.apache.hadoop.util.functional.ConsumerRaisingIOE;

/** The groups that a scrub checks before it walks. A file is located once for all its groups. */
record FirstGroups(DistributedFileSystem fs, BlockGroupWalker walker, Ledger ledger) {
  /**
   * Brings the findings of the pass's earlier runs up to date. A group is read again only if it
   * could not be checked, or a block that was amiss has moved or come back. So known damage costs
   * no disk reads.
   */
  void revisitFindings(BooleanSupplier hasTime, ConsumerRaisingIOE<LocatedGroup> checker)
      throws IOException {
    Table<String, Long, List<Finding>> byFile = TreeBasedTable.create();
    for (Finding finding : ledger.report().findings()) {
      Map<Long, List<Finding>> groups = byFile.row(finding.file());
      finding
          .group()
          .ifPresent(id -> groups.computeIfAbsent(id, first -> new ArrayList<>()).add(finding));
    }
    for (String path : byFile.rowKeySet()) {
      Optional<HdfsLocatedFileStatus> file = walker.locate(path);
      for (Map.Entry<Long, List<Finding>> own : byFile.row(path).entrySet()) {
        Optional<LocatedGroup> group =
            file.flatMap(found -> LocatedGroup.withId(path, found, own.getKey()));
        if (group.isEmpty()) {
          ledger.forget(own.getKey());
          follow(own.getKey(), checker);
        } else if (!own.getValue().stream().allMatch(finding -> stands(finding, group.get()))
            && hasTime.getAsBoolean()) {
          checker.accept(group.get());
        }
      }
    }
  }

  /** A file may have been renamed to where the pass has been. Only the superuser is told that. */
  private void follow(long id, ConsumerRaisingIOE<LocatedGroup> checker) throws IOException {
    Optional<LocatedGroup> group = BlockOwner.ask(fs, Block.BLOCK_FILE_PREFIX + id).group(fs);
    if (group.isPresent()) {
      checker.accept(group.get());
    }
  }

  private static boolean stands(Finding finding, LocatedGroup group) {
    return switch (finding.state()) {
      case WRONG ->
          group
              .allCopies()
              .anyMatch(
                  copy ->
                      copy.index() == finding.index()
                          && copy.node().getXferAddr().equals(finding.node()));
      case MISSING -> group.missing().contains(finding.index());
      default -> finding.isDamage();
    };
  }

  /**
   * Visits those under some paths in which a rebuild has found a wrong block, or checked nothing.
   */
  void visitSuspects(List<String> roots, ConsumerRaisingIOE<LocatedGroup> checker)
      throws IOException {
    SortedSetMultimap<String, Long> byFile = TreeMultimap.create();
    for (SuspectList.Entry entry : ledger.suspects().all()) {
      String path = entry.owner().file();
      if (roots.stream().anyMatch(root -> NamespaceWalker.contains(root, path))) {
        byFile.put(path, entry.suspect().group());
      }
    }
    for (String path : byFile.keySet()) {
      Optional<HdfsLocatedFileStatus> file = walker.locate(path);
      for (long id : byFile.get(path)) {
        Optional<LocatedGroup> group = file.flatMap(found -> LocatedGroup.withId(path, found, id));
        if (group.isPresent() && GroupCode.knows(group.get().policy())) {
          checker.accept(group.get());
        }
      }
    }
  }
}
