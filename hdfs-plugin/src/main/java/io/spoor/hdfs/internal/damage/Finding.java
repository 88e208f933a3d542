package io.spoor.hdfs.internal.damage;

import com.google.gson.annotations.SerializedName;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.apache.hadoop.hdfs.protocol.Block;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;

/**
 * What a scrub found amiss with one block, group or path.
 *
 * @param block the block, or else the group
 */
public record Finding(
    String file, State state, String block, int index, String node, String detail) {
  private static final Pattern BLOCK = Pattern.compile("blk_-[0-9]{1,19}");

  /** The next step where no block can be blamed. */
  public static final String SALVAGE = "get the data out with 'spoor salvage FILE DIR'";

  /** What is amiss. Reports and stored records spell it in lower case. */
  public enum State {
    @SerializedName("wrong")
    WRONG,
    /** The evidence has several readings. */
    @SerializedName("inconsistent")
    INCONSISTENT,
    @SerializedName("missing")
    MISSING,
    @SerializedName("unchecked")
    UNCHECKED;

    /** Gson takes the key of a map from here. */
    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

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
    return state != State.UNCHECKED;
  }

  public Finding in(String path) {
    return new Finding(path, state, block, index, node, detail);
  }

  static Finding ofGroup(LocatedGroup group, State state, String detail) {
    return new Finding(group.file(), state, group.name(), -1, "", detail);
  }

  static Finding ofCopy(LocatedGroup group, LocatedGroup.Copy copy, State state, String detail) {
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
        State.MISSING,
        group.block(index).getBlockName(),
        index,
        "",
        "has no sound replica on a live DataNode");
  }

  /** Returns a missing block as an unchecked one, for a cause that may pass. */
  Finding excused(String cause) {
    return state == State.MISSING
        ? new Finding(file, State.UNCHECKED, block, index, "", "is not listed now, since " + cause)
        : this;
  }
}
