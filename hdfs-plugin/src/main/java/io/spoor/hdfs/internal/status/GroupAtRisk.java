package io.spoor.hdfs.internal.status;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.SuspectList;
import io.spoor.hdfs.internal.ipc.Suspect;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.Block;

/**
 * A group that Spoor will not rebuild, since its blocks contradict each other.
 *
 * @param file empty if the NameNode's web port did not tell it
 */
public record GroupAtRisk(String block, String file) {
  /** What to do about one. */
  public static final String NEXT =
      "get the data out with 'spoor salvage FILE DIR' and put it back with 'spoor restore', or take the risk with 'spoor accept BLOCK'";

  /** Returns those that DataNodes name, unless they have been rebuilt or deleted since. */
  static List<GroupAtRisk> of(DistributedFileSystem fs, SuspectList suspects) throws IOException {
    List<GroupAtRisk> groups = new ArrayList<>();
    for (SuspectList.Entry entry : suspects.of(Suspect.Kind.AT_RISK)) {
      if (stillLacks(fs, entry.owner())) {
        groups.add(new GroupAtRisk(entry.owner().block(), entry.owner().file()));
      }
    }
    return groups;
  }

  /** A file that is in snapshots only cannot be found by the name that fsck gives. */
  private static boolean stillLacks(DistributedFileSystem fs, BlockOwner owner) throws IOException {
    return owner
        .locate(fs, false)
        .map(
            file ->
                LocatedGroup.withId(owner.file(), file, Block.getBlockId(owner.block()))
                    .filter(group -> !group.missing().isEmpty())
                    .isPresent())
        .orElse(true);
  }

  /** Returns it in words. */
  public String describe() {
    return "DATA AT RISK in %s of %s: its blocks contradict each other, so Spoor will not rebuild it"
        .formatted(block, BlockOwner.describe(block, file));
  }
}
