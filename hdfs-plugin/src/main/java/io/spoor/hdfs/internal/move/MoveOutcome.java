package io.spoor.hdfs.internal.move;

import java.util.Optional;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * How a move ended.
 *
 * @param node the DataNode that has the block now, or else the last that was asked, if any was
 * @param words what that DataNode said, or why it could not be asked
 */
public record MoveOutcome(Reason reason, Optional<DatanodeInfo> node, String words) {
  static final MoveOutcome NO_TARGET = new MoveOutcome(Reason.NO_TARGET, Optional.empty(), "");

  /** Why it ended. */
  public enum Reason {
    MOVED("it was rebuilt"),
    NO_TARGET("no DataNode in the right rack has the plugin, the right storage and room"),
    TOO_FEW_NODES("too few DataNodes are in service"),
    UNPROVABLE("it is stored without checksums, so nothing can prove a rebuild"),
    BUSY("its targets stayed busy with other rebuilds"),
    DIFFERS("its rebuild differs from the original"),
    FAILED("its rebuild failed");

    private final String words;

    Reason(String words) {
      this.words = words;
    }

    public String words() {
      return words;
    }
  }

  public boolean isMoved() {
    return reason == Reason.MOVED;
  }

  /** Returns the reason, with the DataNode's own words if there are any. */
  public String describe() {
    return reason.words
        + (words.isEmpty()
            ? ""
            : node.map(asked -> "; " + asked.getXferAddr()).orElse("") + ": " + words);
  }
}
