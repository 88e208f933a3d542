package io.spoor.hdfs.internal.convert.swap;

import io.spoor.hdfs.internal.cluster.ClusterClient;
import io.spoor.hdfs.internal.cluster.Interrupts;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.damage.FingerprintPool;
import io.spoor.hdfs.internal.damage.Replicas;
import io.spoor.hdfs.internal.evidence.Verdict;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.placement.Exposure;
import io.spoor.hdfs.internal.text.Values;
import io.spoor.internal.codec.kernel.Fingerprint;
import io.spoor.internal.codec.kernel.Kernel;
import io.spoor.internal.policy.Leg;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.HdfsLocatedFileStatus;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.io.IOUtils;

/** Tells whether a file's blocks are all there, lie well, and agree with their parity. */
public final class Soundness implements AutoCloseable {
  private static final SecureRandom SEEDS = new SecureRandom();

  private final FingerprintPool prints;
  private final Replicas replicas;

  Soundness(ClusterClient cluster) {
    prints = new FingerprintPool(cluster, Values.UNLIMITED, Values.UNLIMITED);
    replicas = new Replicas(cluster);
  }

  /**
   * Returns each block's id, stamp and length. No change to a file's bytes leaves them the same.
   */
  static List<String> blocks(HdfsLocatedFileStatus file) {
    return file.getLocatedBlocks().getLocatedBlocks().stream()
        .map(block -> block.getBlock() + "+" + block.getBlockSize())
        .toList();
  }

  /** Returns the groups of a file, which are none if it is replicated. */
  public static List<LocatedGroup> groups(String path, HdfsLocatedFileStatus file) {
    return IntStream.range(
            0, file.isErasureCoded() ? file.getLocatedBlocks().locatedBlockCount() : 0)
        .mapToObj(number -> LocatedGroup.of(path, file, number))
        .toList();
  }

  /**
   * Tells whether a DataNode has two blocks of a group, or a rack too many although so many blocks
   * can be spread.
   */
  public static boolean liesBadly(LocatedGroup group, int spread) {
    Exposure exposure = group.exposure(any -> true);
    return exposure.paired()
        || (group.blocks() <= spread
            && group.missing().isEmpty()
            && exposure.fatalRack().isPresent());
  }

  /**
   * Tells whether the NameNode lists every block or replica of a copy. HDFS closes a file with far
   * fewer.
   */
  static boolean isWhole(Item item, HdfsLocatedFileStatus copy) {
    List<LocatedBlock> blocks = copy.getLocatedBlocks().getLocatedBlocks();
    return copy.getLocatedBlocks().isLastBlockComplete()
        && blocks.stream().noneMatch(LocatedBlock::isCorrupt)
        && (copy.isErasureCoded()
            ? groups("", copy).stream().allMatch(group -> group.missing().isEmpty())
            : blocks.stream().allMatch(block -> block.getLocations().length >= item.replication()));
  }

  static void requirePlaced(Item item, HdfsLocatedFileStatus copy) throws IOException {
    if (!isWhole(item, copy)) {
      throw new IOException("too few DataNodes took the new blocks");
    }
    boolean bad =
        copy.isErasureCoded()
            ? groups("", copy).stream().anyMatch(group -> liesBadly(group, item.spread()))
            : item.spread() > 0
                && copy.getLocatedBlocks().getLocatedBlocks().stream()
                    .anyMatch(
                        block ->
                            Arrays.stream(block.getLocations())
                                    .map(DatanodeInfo::getNetworkLocation)
                                    .distinct()
                                    .count()
                                < 2);
    if (bad) {
      throw new IOException(
          "the NameNode put too many of the new blocks in one rack, or on one DataNode");
    }
  }

  /**
   * Tells whether the blocks of a group agree with each other.
   *
   * @param whole whether every block must be read. Otherwise those that can be are compared.
   */
  boolean agrees(LocatedGroup group, boolean whole) throws IOException {
    long seed = SEEDS.nextLong();
    Map<LocatedGroup.Copy, CompletableFuture<Witness>> fetches = new LinkedHashMap<>();
    group
        .allCopies()
        .filter(copy -> group.length(copy.index()) > 0)
        .forEach(copy -> fetches.put(copy, prints.fetch(group, copy, seed)));
    List<Witness> read = new ArrayList<>();
    for (Map.Entry<LocatedGroup.Copy, CompletableFuture<Witness>> fetch : fetches.entrySet()) {
      Witness told = fetch.getValue().handle((witness, failure) -> witness).join();
      try {
        read.add(told != null ? told : readHere(group, fetch.getKey(), seed));
      } catch (IOException e) {
        Interrupts.check();
        if (whole) {
          throw e;
        }
      }
    }
    if (whole && Witness.blocks(read) < group.blocks()) {
      throw new IOException("too few DataNodes took the new blocks");
    }
    if (Witness.blocks(read) <= group.code().needed()) {
      return true;
    }
    Verdict verdict = Verdict.of(group.code(), read);
    return !verdict.ambiguous() && verdict.outvoted().isEmpty();
  }

  /**
   * Does the plugin's work where a DataNode lacks it, or a task that has only tokens cannot call
   * it.
   */
  private Witness readHere(LocatedGroup group, LocatedGroup.Copy copy, long seed)
      throws IOException {
    int chunk = Fingerprint.padded((int) Math.min(Leg.CHUNK, group.length(0)));
    Fingerprint print = new Fingerprint(Kernel.best(), seed, chunk);
    long[] values = new long[(int) ((group.length(0) + chunk - 1) / chunk)];
    byte[] bytes = new byte[chunk];
    try (InputStream in = replicas.open(group.source(copy))) {
      for (long from = 0; from < group.length(copy.index()); from += chunk) {
        int own = (int) Math.min(chunk, group.length(copy.index()) - from);
        IOUtils.readFully(in, bytes, 0, own);
        Arrays.fill(bytes, own, chunk, (byte) 0);
        values[(int) (from / chunk)] =
            print.of(ByteBuffer.wrap(bytes), (int) Math.min(chunk, group.length(0) - from));
      }
    }
    return new Witness(copy.index(), copy.node().getDatanodeUuid(), values);
  }

  @Override
  public void close() {
    prints.close();
  }
}
