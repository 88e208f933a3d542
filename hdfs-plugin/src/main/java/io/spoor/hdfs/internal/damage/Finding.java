package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;

/**
 * What a scrub found amiss with one block, group or path.
 *
 * @param state {@code wrong}, {@code inconsistent}, {@code missing} or {@code unchecked}
 * @param block the block, or else the group
 */
public record Finding(
    String file, String state, String block, int index, String node, String detail) {
  private static final Pattern BLOCK = Pattern.compile("blk_-[0-9]{1,19}");

  public static final String WRONG = "wrong";
  public static final String INCONSISTENT = "inconsistent";
  public static final String MISSING = "missing";
  public static final String UNCHECKED = "unchecked";

  /** The next step where no block can be blamed. */
  public static final String SALVAGE = "get the data out with 'spoor salvage FILE DIR'";

  /** Returns the id of its group, unless it is about a whole path. */
  public Optional<Long> group() {
    return groupOf(block);
  }

  public static Optional<Long> groupOf(String block) {
    return BLOCK.matcher(block).matches()
        ? Optional.of(Block.getBlockId(block) & ~HdfsServerConstants.BLOCK_GROUP_INDEX_MASK)
        : Optional.empty();
  }

  /** Tells whether it shows damage, and not a gap in the check. */
  public boolean isDamage() {
    return !state.equals(UNCHECKED);
  }

  /** Tells whether the evidence has several readings. */
  public boolean isInconsistent() {
    return state.equals(INCONSISTENT);
  }

  public Finding in(String path) {
    return new Finding(path, state, block, index, node, detail);
  }

  static Finding ofGroup(LocatedGroup group, String state, String detail) {
    return new Finding(
        group.file(), state, group.located().getBlock().getBlockName(), -1, "", detail);
  }

  static Finding ofCopy(LocatedGroup group, LocatedGroup.Copy copy, String state, String detail) {
    return new Finding(
        group.file(),
        state,
        group.block(copy.index()).getBlockName(),
        copy.index(),
        copy.node().getXferAddr(),
        detail);
  }

  static Finding ofMissing(LocatedGroup group, int index) {
    return new Finding(
        group.file(),
        MISSING,
        group.block(index).getBlockName(),
        index,
        "",
        "has no sound replica on a live DataNode");
  }
}
