package io.spoor.hdfs.internal.ipc;

import java.util.List;
import org.apache.hadoop.hdfs.protocol.Block;

/**
 * A group that a rebuild has left in need of care. The rebuilder keeps it in mind until the group
 * has been found whole and sound, or is gone.
 *
 * @param advice why the DataNode has not mended it, and what to do; empty if it has not tried
 */
public record Suspect(String pool, long group, Kind kind, String advice) {
  /** The kinds that show a wrong block. */
  public static final List<Kind> FINDINGS = List.of(Kind.WRONG, Kind.AT_RISK);

  /** What is amiss. */
  public enum Kind {
    /** A block is wrong, and the rebuild did without it. */
    WRONG,
    /** The blocks contradict each other, so nothing was rebuilt. */
    AT_RISK,
    /** A block was rebuilt that nothing has checked. */
    UNCHECKED
  }

  /**
   * Asks for a DataNode's suspects of some kinds.
   *
   * @param settled the groups that it is to forget first, which only the superuser may say
   */
  public record Question(String pool, List<Kind> kinds, List<Long> settled) {}

  /** The DataNode's answer. */
  public record Answer(List<Suspect> suspects) {}

  /** Returns the group's name, as HDFS prints it. */
  public String block() {
    return Block.BLOCK_FILE_PREFIX + group;
  }
}
