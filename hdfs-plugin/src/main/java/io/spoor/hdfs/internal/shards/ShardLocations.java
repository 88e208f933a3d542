package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.placement.Spread;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.protocol.LocatedBlocks;
import org.apache.hadoop.ipc.RemoteException;
import org.apache.hadoop.security.AccessControlException;

/**
 * Where the NameNode says the blocks of the shards are, with tokens to read them. Shards that are
 * missing or erasure-coded are left out, and on another file system all are.
 */
record ShardLocations(Map<Integer, Located> shards) {
  static final ShardLocations NONE = new ShardLocations(Map.of());

  record Located(short replication, boolean encrypted, List<LocatedBlock> blocks) {
    boolean hasLostBlock() {
      return blocks.stream()
          .anyMatch(block -> block.isCorrupt() || block.getLocations().length == 0);
    }

    List<List<DatanodeInfo>> holders() {
      return blocks.stream().map(block -> List.<DatanodeInfo>of(block.getLocations())).toList();
    }

    Stream<DatanodeInfo> nodes() {
      return holders().stream().flatMap(List::stream);
    }

    Optional<LocatedBlock> at(long offset) {
      return blocks.stream()
          .filter(block -> offset < block.getStartOffset() + block.getBlockSize())
          .findFirst();
    }
  }

  static ShardLocations of(ArchiveDirectory directory, ShardCode code) throws IOException {
    Map<Integer, Located> shards = new TreeMap<>();
    if (directory.place().fs() instanceof DistributedFileSystem fs) {
      for (Map.Entry<Integer, FileStatus> entry :
          directory.shards().headMap(code.shards()).entrySet()) {
        FileStatus status = entry.getValue();
        if (status.isFile() && !status.isErasureCoded()) {
          locate(fs, status).ifPresent(located -> shards.put(entry.getKey(), located));
        }
      }
    }
    return new ShardLocations(shards);
  }

  private static Optional<Located> locate(DistributedFileSystem fs, FileStatus status)
      throws IOException {
    try {
      LocatedBlocks blocks =
          fs.getClient().getLocatedBlocks(status.getPath().toUri().getPath(), 0, Long.MAX_VALUE);
      return Optional.of(
          new Located(status.getReplication(), status.isEncrypted(), blocks.getLocatedBlocks()));
    } catch (AccessControlException | FileNotFoundException | RemoteException e) {
      // Reading the shard will fail in the same way, and count as its fault.
      return Optional.empty();
    }
  }

  Optional<Located> get(int shard) {
    return Optional.ofNullable(shards.get(shard));
  }

  boolean hasLostBlock(int shard) {
    return get(shard).filter(Located::hasLostBlock).isPresent();
  }

  ShardLocations without(Collection<Integer> faulty) {
    Map<Integer, Located> sound = new TreeMap<>(shards);
    sound.keySet().removeAll(faulty);
    return new ShardLocations(sound);
  }

  /** Returns the replication of most shards, or 0 if none is replicated. */
  short replication() {
    return shards.values().stream()
        .collect(Collectors.groupingBy(Located::replication, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Short, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse((short) 0);
  }

  /** Returns the first offset after some offset at which any shard goes on in another block. */
  long boundaryAfter(long offset, long end) {
    return shards.values().stream()
        .flatMap(shard -> shard.at(offset).stream())
        .mapToLong(block -> block.getStartOffset() + block.getBlockSize())
        .reduce(end, Math::min);
  }

  Spread.Survival survival(ShardCode code) {
    return Spread.survival(
        shards.values().stream().map(Located::holders).toList(),
        code.sureLosses() - code.shards() + shards.size());
  }

  /** Returns the DataNodes in service that hold some block. */
  Stream<DatanodeInfo> nodes() {
    return shards.values().stream().flatMap(Located::nodes).filter(DatanodeInfo::isInService);
  }
}
