package io.spoor.hdfs.internal.inspect;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.wire.NodeReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;

/**
 * A group that Spoor will not rebuild, since its blocks contradict each other.
 *
 * @param file empty if the NameNode's web port did not tell it
 */
public record GroupAtRisk(String block, String file) {
  /** What to do about one. */
  public static final String NEXT =
      "get the data out with 'spoor salvage FILE DIR' and write the file anew, as docs/scrub.md says";

  /** Returns those that DataNodes name, unless they have been rebuilt or deleted since. */
  static List<GroupAtRisk> of(DistributedFileSystem fs, Stream<NodeReport> reports)
      throws IOException {
    List<GroupAtRisk> groups = new ArrayList<>();
    for (String name :
        reports
            .flatMap(report -> Optional.ofNullable(report.atRisk()).orElse(List.of()).stream())
            .distinct()
            .sorted()
            .toList()) {
      String block = name.substring(name.lastIndexOf(':') + 1);
      BlockOwner owner = BlockOwner.ask(fs, block);
      if (owner.file().isEmpty() ? !owner.gone() : stillLacks(fs, owner.file(), name)) {
        groups.add(new GroupAtRisk(block, owner.file()));
      }
    }
    return groups;
  }

  /** A file that is in snapshots only cannot be found by the name that fsck gives. */
  private static boolean stillLacks(DistributedFileSystem fs, String path, String name)
      throws IOException {
    HdfsLocatedFileStatus file =
        path.startsWith("/") ? fs.getClient().getLocatedFileInfo(path, false) : null;
    return file == null
        || IntStream.range(0, file.getLocatedBlocks().locatedBlockCount())
            .filter(
                number -> {
                  ExtendedBlock group = file.getLocatedBlocks().get(number).getBlock();
                  return name.equals(group.getBlockPoolId() + ":" + group.getBlockName());
                })
            .anyMatch(number -> !LocatedGroup.of(path, file, number).missing().isEmpty());
  }

  /** Returns it in words. */
  public String describe() {
    return "DATA AT RISK in %s of %s: its blocks contradict each other, so Spoor will not rebuild it"
        .formatted(block, new BlockOwner(block, file, false).describe());
  }
}
