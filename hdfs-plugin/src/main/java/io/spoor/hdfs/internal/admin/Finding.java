package io.spoor.hdfs.internal.admin;

import io.spoor.hdfs.internal.wire.Source;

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

  static Finding ofGroup(StoredGroup group, String state, String detail) {
    return new Finding(
        group.file(), state, group.located().getBlock().getBlockName(), -1, "", detail);
  }

  static Finding ofBlock(StoredGroup group, int index, String state, String detail) {
    Source source = group.blocks().get(index);
    return new Finding(
        group.file(),
        state,
        group.block(index).getBlockName(),
        index,
        source == null ? "" : source.node().getXferAddr(),
        detail);
  }
}
