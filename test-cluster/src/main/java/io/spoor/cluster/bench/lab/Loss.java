package io.spoor.cluster.bench.lab;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;

/**
 * Blocks that are about to be lost, with what it takes to tell that they have come back exactly.
 */
final class Loss {
  private final List<Lost> blocks = new ArrayList<>();

  private record Lost(
      String file, int index, ExtendedBlock block, DatanodeInfo holder, String digest) {}

  /** Each file is one block group. */
  Loss(Daemons daemons, List<String> files, BiPredicate<Integer, DatanodeInfo> doomed)
      throws IOException {
    for (String file : files) {
      Group group = group(daemons, file);
      for (int index : group.holders().keySet()) {
        if (doomed.test(index, group.holder(index))) {
          Path stored = daemons.file(group.holder(index), group.block(index));
          blocks.add(
              new Lost(
                  file,
                  index,
                  group.block(index),
                  group.holder(index),
                  Digests.of(Files.newInputStream(stored))));
        }
      }
    }
  }

  private static Group group(Daemons daemons, String file) throws IOException {
    return EmbeddedCluster.groups(daemons.fs(), file).get(0);
  }

  static Loss ofFirstNode(Daemons daemons, List<String> files) throws IOException {
    return new Loss(daemons, files, (index, holder) -> Network.node(holder) == 0);
  }

  /** Returns how many of the blocks have no holder now. */
  int missing(Daemons daemons) throws IOException {
    int missing = 0;
    for (Lost lost : blocks) {
      missing += group(daemons, lost.file).holders().containsKey(lost.index) ? 0 : 1;
    }
    return missing;
  }

  /** Tells whether the NameNode knows each block of these groups exactly once. */
  boolean isUndone(Daemons daemons) throws IOException {
    for (Lost lost : blocks) {
      if (!group(daemons, lost.file).isAtRest()) {
        return false;
      }
    }
    return true;
  }

  int count() {
    return blocks.size();
  }

  long bytes() {
    return blocks.stream().mapToLong(lost -> lost.block.getNumBytes()).sum();
  }

  /** Loses the blocks as a bad disk sector would: the NameNode hears that they are corrupt. */
  void report(Daemons daemons) throws IOException {
    daemons
        .fs()
        .getClient()
        .reportBadBlocks(
            blocks.stream()
                .map(lost -> new LocatedBlock(lost.block, new DatanodeInfo[] {lost.holder}))
                .toArray(LocatedBlock[]::new));
  }

  /** Waits until the NameNode knows every block on another DataNode. */
  void awaitRebuild(Daemons daemons) throws IOException {
    for (Lost lost : blocks) {
      daemons.await(
          "the rebuild",
          () ->
              !lost.holder.equals(
                  group(daemons, lost.file).holders().getOrDefault(lost.index, lost.holder)));
    }
  }

  /** Throws unless every rebuilt block is exact, and returns when the last was written. */
  Instant check(Daemons daemons) throws IOException {
    Instant last = Instant.MIN;
    for (Lost lost : blocks) {
      Path rebuilt = earliest(daemons, lost);
      last = Collections.max(List.of(last, Files.getLastModifiedTime(rebuilt).toInstant()));
      if (!Digests.of(Files.newInputStream(rebuilt)).equals(lost.digest)) {
        throw new IOException("block " + lost.index + " of " + lost.file + " was rebuilt wrongly");
      }
    }
    return last;
  }

  /** A drain and HDFS may both bring a block to safety, and the first counts. */
  private static Path earliest(Daemons daemons, Lost lost) throws IOException {
    LocatedStripedBlock located = group(daemons, lost.file).located();
    return IntStream.range(0, located.getLocations().length)
        .filter(
            i ->
                located.getBlockIndices()[i] == lost.index
                    && !lost.holder.equals(located.getLocations()[i]))
        .mapToObj(i -> daemons.file(located.getLocations()[i], lost.block))
        .filter(Files::exists)
        .min(Comparator.comparingLong(file -> file.toFile().lastModified()))
        .orElseThrow();
  }

  /** Waits until the old copies of reported blocks are deleted, so that their holders are spare. */
  void awaitDeletion(Daemons daemons) throws IOException {
    for (Lost lost : blocks) {
      daemons.await("the deletion", () -> !Files.exists(daemons.file(lost.holder, lost.block)));
    }
  }
}
