package io.spoor.hdfs.internal.cluster;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.placement.Exposure;
import io.spoor.hdfs.internal.wire.Source;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedStripedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.security.token.Token;

/**
 * One block group of a file, as the NameNode located it at some moment.
 *
 * @param number its place in the file
 * @param copies every location of each index, those on DataNodes that stay first
 */
public record LocatedGroup(
    String file,
    int number,
    ErasureCodingPolicy policy,
    byte storagePolicy,
    LocatedStripedBlock located,
    Map<Integer, List<Copy>> copies) {
  /**
   * One location of one block.
   *
   * @param token empty unless the listing asked for tokens
   * @param volume the id of the storage, if the NameNode told it
   * @param listed false for a second block of the group on one DataNode, of which the NameNode
   *     knows nothing
   */
  public record Copy(
      int index,
      DatanodeInfo node,
      Token<BlockTokenIdentifier> token,
      String volume,
      StorageType storage,
      boolean listed) {
    /** Tells whether both are the same block on the same DataNode, whenever each was located. */
    public boolean isSame(Copy other) {
      return index == other.index && node.getDatanodeUuid().equals(other.node.getDatanodeUuid());
    }

    /** Tells whether its DataNode is neither decommissioning nor decommissioned. */
    public boolean stays() {
      return !node.isDecommissionInProgress() && !node.isDecommissioned();
    }
  }

  public static LocatedGroup of(String path, HdfsLocatedFileStatus file, int number) {
    return of(
        path,
        number,
        file.getErasureCodingPolicy(),
        file.getStoragePolicy(),
        (LocatedStripedBlock) file.getLocatedBlocks().get(number));
  }

  public static Optional<LocatedGroup> withId(String path, HdfsLocatedFileStatus file, long id) {
    return IntStream.range(
            0, file.isErasureCoded() ? file.getLocatedBlocks().locatedBlockCount() : 0)
        .filter(number -> file.getLocatedBlocks().get(number).getBlock().getBlockId() == id)
        .mapToObj(number -> of(path, file, number))
        .findAny();
  }

  /** Sorts the NameNode's list of locations by index. */
  public static LocatedGroup of(
      String path,
      int number,
      ErasureCodingPolicy policy,
      byte storagePolicy,
      LocatedStripedBlock located) {
    Map<Integer, List<Copy>> copies = new TreeMap<>();
    String[] volumes = located.getStorageIDs();
    StorageType[] types = located.getStorageTypes();
    for (int i = 0; i < located.getBlockIndices().length; i++) {
      Copy copy =
          new Copy(
              located.getBlockIndices()[i],
              located.getLocations()[i],
              i < located.getBlockTokens().length ? located.getBlockTokens()[i] : new Token<>(),
              volumes == null || i >= volumes.length ? "" : volumes[i],
              types == null || i >= types.length ? StorageType.DEFAULT : types[i],
              true);
      copies.computeIfAbsent(copy.index, index -> new ArrayList<>()).add(copy);
    }
    copies.values().forEach(same -> same.sort(Comparator.comparing(copy -> !copy.stays())));
    return new LocatedGroup(path, number, policy, storagePolicy, located, copies);
  }

  public long id() {
    return located.getBlock().getBlockId();
  }

  /** Returns its name, such as blk_-9223372036854775792. */
  public String name() {
    return located.getBlock().getBlockName();
  }

  /** Returns one block, with its own length. */
  public ExtendedBlock block(int index) {
    return StripedBlockUtil.constructInternalBlock(located.getBlock(), policy, index);
  }

  public long length(int index) {
    return block(index).getNumBytes();
  }

  public GroupCode code() {
    return GroupCode.of(policy, located.getBlockSize(), file.endsWith(BalancedFiles.SUFFIX));
  }

  /** Returns the number of blocks in a full group. */
  public int width() {
    return policy.getNumDataUnits() + policy.getNumParityUnits();
  }

  /** Returns the data blocks that hold nothing, since the group is short. */
  public List<Integer> zeros() {
    return IntStream.range(0, policy.getNumDataUnits())
        .filter(i -> length(i) == 0)
        .boxed()
        .toList();
  }

  /** Returns the blocks that hold something, and have a location. */
  public List<Integer> present() {
    return copies.keySet().stream().filter(i -> length(i) > 0).toList();
  }

  /** Returns the blocks that hold something, and have none. */
  public List<Integer> missing() {
    return IntStream.range(0, width())
        .filter(i -> length(i) > 0 && !copies.containsKey(i))
        .boxed()
        .toList();
  }

  /** Returns the copy of a present block to read: one that stays, if there is one. */
  public Copy copy(int index) {
    return Objects.requireNonNull(copies.get(index)).get(0);
  }

  /** Returns a copy as something to read from. Its port is not yet known. */
  public Source source(Copy copy) {
    return new Source(block(copy.index), copy.token, copy.node, 0);
  }

  /** Returns the listed copy on the DataNode of this id. The NameNode lists at most one. */
  public Optional<Copy> copyOn(String uuid) {
    return allCopies()
        .filter(copy -> copy.listed && copy.node.getDatanodeUuid().equals(uuid))
        .findAny();
  }

  /** Returns the copy of one block on the DataNode of this id, listed or not. */
  public Optional<Copy> copyOn(String uuid, int index) {
    return allCopies()
        .filter(copy -> copy.index == index && copy.node.getDatanodeUuid().equals(uuid))
        .findAny();
  }

  public Copy copyOf(Witness witness) {
    return copyOn(witness.source(), witness.index()).orElseThrow();
  }

  /**
   * Returns this group with a copy that lies beside a listed one. A block without any listed copy
   * stays missing, since the NameNode has given no token for it.
   */
  public LocatedGroup withUnlisted(int index, Copy beside) {
    List<Copy> known = copies.get(index);
    if (known == null || copyOn(beside.node.getDatanodeUuid(), index).isPresent()) {
      return this;
    }
    Copy found =
        new Copy(index, beside.node, known.get(0).token, beside.volume, beside.storage, false);
    Map<Integer, List<Copy>> more = new TreeMap<>(copies);
    more.put(index, Stream.concat(known.stream(), Stream.of(found)).toList());
    return new LocatedGroup(file, number, policy, storagePolicy, located, more);
  }

  /** Tells whether the NameNode lists another copy of the same block, on a DataNode that stays. */
  public boolean hasOther(Copy copy) {
    return allCopies()
        .anyMatch(
            other ->
                other.index == copy.index
                    && other.listed
                    && other.stays()
                    && !other.node.equals(copy.node));
  }

  /** Returns the number of blocks that hold something. */
  public int blocks() {
    return width() - zeros().size();
  }

  /** Returns what the group can take, if only its copies on some DataNodes count. */
  public Exposure exposure(Predicate<DatanodeInfo> counts) {
    return Exposure.of(
        allCopies()
            .filter(copy -> counts.test(copy.node) && length(copy.index) > 0)
            .map(
                copy ->
                    new Exposure.Place(
                        copy.index, copy.node.getDatanodeUuid(), copy.node.getNetworkLocation()))
            .toList(),
        blocks() - policy.getNumParityUnits());
  }

  public Stream<Copy> allCopies() {
    return copies.values().stream().flatMap(List::stream);
  }
}
