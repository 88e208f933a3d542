package io.spoor.hdfs.internal.walk;

import io.spoor.hdfs.internal.cluster.NodeBlocks;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.BlockWithLocations;

/**
 * Goes once over the blocks of a DataNode. {@link NodeBlocks} cannot page, so this draws random
 * stretches until it has passed as many blocks as the NameNode counts. A caller that takes long
 * over a page drops the rest, and draws a fresh one.
 */
public final class BlockSweep {
  private static final int FEWEST = 2000;

  /** Of RS-10-4 that makes an answer of about 50 MB, and Hadoop takes 128. */
  private static final int MOST = 50_000;

  private final NodeBlocks lists;
  private final DatanodeInfo node;
  private final BlockIds passed = new BlockIds();
  private List<BlockWithLocations> latest = List.of();
  private double bytesPerBlock;
  private int wanted = FEWEST;
  private boolean whole;
  private int pending;
  private int fruitless;

  /** The DataNode's count of blocks must be fresh. */
  public BlockSweep(NodeBlocks lists, DatanodeInfo node) {
    this.lists = lists;
    this.node = node;
    bytesPerBlock =
        Math.max(1, (double) node.getBlockPoolUsed() / Math.max(1, node.getNumBlocks()));
  }

  /** Returns some blocks that have not been passed, as they are now. */
  public List<BlockWithLocations> page() throws IOException {
    wanted =
        pending > 0
            ? Math.max(FEWEST, wanted / 2)
            : latest.isEmpty() ? wanted : Math.min(MOST, 2 * wanted);
    whole = wanted >= node.getNumBlocks();
    latest =
        lists.list(node, whole ? Long.MAX_VALUE : Math.max(1, (long) (wanted * bytesPerBlock)));
    if (!whole) {
      bytesPerBlock *= Math.min(4, (double) wanted / Math.max(1, latest.size()));
    }
    List<BlockWithLocations> page =
        latest.stream().filter(block -> !passed.contains(block.getBlock().getBlockId())).toList();
    pending = page.size();
    fruitless = page.isEmpty() ? fruitless + 1 : 0;
    return page;
  }

  /** Notes that a block of the latest page has been dealt with. */
  public void pass(BlockWithLocations block) {
    passed.add(block.getBlock().getBlockId());
    pending--;
  }

  /** Tells whether more pages would show nothing new. */
  public boolean isOver() {
    // After five times as many draws as it takes to cover the DataNode, the rest is not listed.
    return pending == 0
        && (whole
            || (!latest.isEmpty() && unlisted() == 0)
            || fruitless > 5 * (2 + node.getNumBlocks() / MOST));
  }

  /** Estimates from the latest page how many of all the blocks are of some kind. */
  public long estimate(Predicate<BlockWithLocations> kind) {
    long some = latest.stream().filter(kind).count();
    return whole ? some : some * node.getNumBlocks() / Math.max(1, latest.size());
  }

  /** Returns how many blocks the NameNode counts, and has not listed. */
  public long unlisted() {
    return Math.max(0, node.getNumBlocks() - passed.size());
  }

  public BlockIds passed() {
    return passed;
  }

  public DatanodeInfo node() {
    return node;
  }
}
