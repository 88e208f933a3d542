package io.spoor.cluster;

import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.server.datanode.BlockMetadataHeader;

/**
 * A block that the demo makes wrong under valid checksums, as faulty releases of Hadoop have.
 *
 * @param file its place in a cluster's directory
 * @param meta that of its checksums
 */
record WrongBlock(Path file, Path meta) {
  private static final int META_HEADER = 7;

  /** What becomes of a block that is rebuilt beside it. */
  enum Fate {
    SPREAD,
    CAUGHT,
    REFUSED,
    NOT_READ;

    String words() {
      return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
  }

  /** Takes the first source of the largest group that the victim is in. */
  static WrongBlock choose(
      EmbeddedCluster cluster, List<Group> groups, DatanodeID victim, Path directory)
      throws IOException {
    Group group =
        groups.stream()
            .filter(each -> each.holders().values().stream().anyMatch(victim::equals))
            .max(Comparator.comparingLong(each -> each.located().getBlockSize()))
            .orElseThrow();
    int index =
        group.holders().keySet().stream()
            .filter(i -> !group.holder(i).equals(victim))
            .findFirst()
            .orElseThrow();
    var paths =
        cluster.node(group.holder(index)).getFSDataset().getBlockLocalPathInfo(group.block(index));
    return new WrongBlock(
        directory.relativize(Path.of(paths.getBlockPath())),
        directory.relativize(Path.of(paths.getMetaPath())));
  }

  /**
   * Inverts its first bytes in a copy of the cluster. The files there are links, so they are
   * replaced.
   */
  void plant(Path copy) throws IOException {
    byte[] bytes = Files.readAllBytes(copy.resolve(file));
    for (int i = 0; i < Math.min(bytes.length, 4096); i++) {
      bytes[i] = (byte) ~bytes[i];
    }
    byte[] sums = Files.readAllBytes(copy.resolve(meta));
    BlockMetadataHeader.readHeader(new DataInputStream(new ByteArrayInputStream(sums)))
        .getChecksum()
        .calculateChunkedSums(bytes, 0, bytes.length, sums, META_HEADER);
    Files.delete(copy.resolve(file));
    Files.write(copy.resolve(file), bytes);
    Files.delete(copy.resolve(meta));
    Files.write(copy.resolve(meta), sums);
  }
}
