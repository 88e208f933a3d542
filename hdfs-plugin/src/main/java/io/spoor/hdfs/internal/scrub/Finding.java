package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.LocatedGroup;

/**
 * What a scrub found amiss with one block, group or path.
 *
 * @param state {@code wrong}, {@code inconsistent}, {@code missing} or {@code unchecked}
 * @param block the block, or else the group
 */
public record Finding(
    String file, String state, String block, int index, String node, String detail) {
  static final String WRONG = "wrong";
  static final String INCONSISTENT = "inconsistent";
  static final String MISSING = "missing";
  static final String UNCHECKED = "unchecked";

  /** The next step where no block can be blamed. */
  static final String SALVAGE = "get the data out with 'spoor salvage FILE DIR'";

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
