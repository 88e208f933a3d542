package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.BlockOwner;
import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.move.Move;
import io.spoor.hdfs.internal.move.MoveOutcome;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsConstants;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.server.protocol.BlockCommand;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.StripedBlockWithLocations;
import org.apache.hadoop.thirdparty.com.google.common.cache.Cache;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;
import org.apache.hadoop.thirdparty.com.google.common.primitives.Bytes;

/**
 * Turns the NameNode's list of a DataNode's blocks into moves, for those that only leaving
 * DataNodes hold. That list names no file and no codec, so fsck is asked for each group's file. A
 * group whose file it does not tell is moved on a {@link PolicyGuess}.
 */
final class GroupFinder {
  private static final int REMEMBERED = 200_000;

  /** A web port that does not answer is left alone for so long, since each try may take seconds. */
  private static final long PAUSE_NANOS = TimeUnit.MINUTES.toNanos(1);

  private final ClusterClient cluster;
  private final LeavingNodes leaving;
  private final PolicyGuess guess;
  private final Cache<Long, FileFacts> files =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).build();

  /** What fsck has said last, by the name of the group. */
  private final Map<String, BlockOwner> told = new HashMap<>();

  private long pausedUntil;

  /** What a group has from its file. */
  private record FileFacts(String path, ErasureCodingPolicy policy, byte storagePolicy) {}

  GroupFinder(ClusterClient cluster, LeavingNodes leaving) throws IOException {
    this.cluster = cluster;
    this.leaving = leaving;
    guess = new PolicyGuess(cluster.fs().getAllErasureCodingPolicies());
    pausedUntil = cluster.ticker().nanos();
  }

  /** The quick test, which needs no policy. */
  boolean isLoneOn(DatanodeInfo node, BlockWithLocations listed) {
    int own = Arrays.asList(listed.getDatanodeUuids()).indexOf(node.getDatanodeUuid());
    // The NameNode gives the blocks of a deleted file this length until it has dropped them.
    if (!(listed instanceof StripedBlockWithLocations group)
        || own < 0
        || group.getBlock().getNumBytes() == BlockCommand.NO_ACK) {
      return false;
    }
    return IntStream.range(0, group.getIndices().length)
        .filter(i -> group.getIndices()[i] == group.getIndices()[own])
        .mapToObj(i -> leaving.node(group.getDatanodeUuids()[i]))
        .noneMatch(other -> other.filter(DatanodeInfo::isInService).isPresent());
  }

  /** Learns the file of the first of some groups. Fsck is asked about those after it too. */
  void lookUp(List<BlockWithLocations> groups) throws IOException {
    Block first = groups.get(0).getBlock();
    if (files.getIfPresent(first.getBlockId()) != null
        || cluster.ticker().nanos() - pausedUntil < 0) {
      return;
    }
    if (!told.containsKey(first.getBlockName())) {
      List<String> names =
          groups.stream()
              .limit(BlockOwner.AT_ONCE)
              .map(group -> group.getBlock().getBlockName())
              .toList();
      told.clear();
      BlockOwner.ask(cluster.fs(), names).forEach(owner -> told.put(owner.block(), owner));
    }
    BlockOwner owner = Objects.requireNonNull(told.remove(first.getBlockName()));
    if (owner.file().isEmpty() && !owner.gone()) {
      pausedUntil = cluster.ticker().nanos() + PAUSE_NANOS;
      told.clear();
    }
    owner
        .locate(cluster.fs(), false)
        .filter(HdfsLocatedFileStatus::isErasureCoded)
        .ifPresent(status -> remember(owner.file(), status));
  }

  private void remember(String path, HdfsLocatedFileStatus status) {
    FileFacts file =
        new FileFacts(path, status.getErasureCodingPolicy(), status.getStoragePolicy());
    status.getLocatedBlocks().getLocatedBlocks().stream()
        .filter(group -> Arrays.stream(group.getLocations()).anyMatch(leaving::contains))
        .forEach(group -> files.put(group.getBlock().getBlockId(), file));
  }

  /**
   * Returns the moves of a group that has passed the quick test, or nothing if no policy fits it.
   */
  List<Move> moves(BlockWithLocations listed) throws IOException {
    StripedBlockWithLocations group = (StripedBlockWithLocations) listed;
    long id = group.getBlock().getBlockId();
    FileFacts file = files.getIfPresent(id);
    if (file != null) {
      return leaving.loneBlocks(locate(group, file), false);
    }
    List<ErasureCodingPolicy> policies = guess.candidates(group);
    if (policies.isEmpty()) {
      return List.of();
    }
    FileFacts supposed =
        new FileFacts("", policies.get(0), storagePolicy(Arrays.asList(group.getStorageTypes())));
    return leaving.loneBlocks(locate(group, supposed), policies.size() > 1 || guess.hasMissed(id));
  }

  private LocatedGroup locate(StripedBlockWithLocations group, FileFacts file) throws IOException {
    Map<Integer, DatanodeInfo> seen = new TreeMap<>();
    for (int i = 0; i < group.getIndices().length; i++) {
      // As for a client, the copies on DataNodes in maintenance are out of sight.
      Optional<DatanodeInfo> node = leaving.node(group.getDatanodeUuids()[i]);
      if (node.isPresent() && !node.get().isInMaintenance()) {
        seen.put(i, node.get());
      }
    }
    LocatedStripedBlock located =
        new LocatedStripedBlock(
            new ExtendedBlock(cluster.blocks().pool(), group.getBlock()),
            seen.values().toArray(DatanodeInfo[]::new),
            seen.keySet().stream().map(i -> group.getStorageIDs()[i]).toArray(String[]::new),
            seen.keySet().stream().map(i -> group.getStorageTypes()[i]).toArray(StorageType[]::new),
            Bytes.toArray(seen.keySet().stream().map(i -> group.getIndices()[i]).toList()),
            0,
            false,
            null);
    return LocatedGroup.of(file.path, 0, file.policy, file.storagePolicy, located);
  }

  /** Returns the storage policy that the blocks' places suggest. Each can fall back to the next. */
  private static byte storagePolicy(List<StorageType> types) {
    if (types.contains(StorageType.SSD)) {
      return HdfsConstants.ALLSSD_STORAGE_POLICY_ID;
    }
    return types.contains(StorageType.DISK)
        ? HdfsConstants.HOT_STORAGE_POLICY_ID
        : HdfsConstants.COLD_STORAGE_POLICY_ID;
  }

  /** Hears how a move has ended, which tests a guess. Any thread may call this. */
  void learn(Move move, MoveOutcome outcome) {
    if (move.guessed() && (outcome.isMoved() || outcome.reason() == MoveOutcome.Reason.DIFFERS)) {
      guess.learn(move.group(), outcome.isMoved());
    }
  }

  /** Returns the path of a group's file, or how to find it. */
  String name(LocatedGroup group) {
    return group.file().isEmpty()
        ? BlockOwner.ask(cluster.fs(), group.name()).describe()
        : group.file();
  }
}
