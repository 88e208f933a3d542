package io.spoor.internal.policy.pacing;

import java.util.List;

/**
 * How badly a block group needs the targets that the NameNode asks for.
 *
 * @param spare the live blocks beyond those that a rebuild must read
 * @param wanted the targets asked for
 */
public record Need(Kind kind, int spare, int wanted) {
  /** What is asked for, the most pressing first. */
  public enum Kind {
    /** One more loss would destroy the group. */
    NO_SPARE,
    /** Several blocks are lost. */
    SEVERAL_LOST,
    /** One block is lost. */
    ONE_LOST,
    /**
     * A copy from a leaving DataNode, or to a better rack. A group whose leaving block has been
     * copied already and which then loses a block looks just the same.
     */
    MAYBE_COPY
  }

  /** The dimensions of an erasure-coding policy. */
  public record Shape(int data, int parity, int cellBytes) {
    int dataBlocks(long groupBytes) {
      return (int) Math.min(data, (groupBytes - 1) / cellBytes + 1);
    }

    int blocks(long groupBytes) {
      return dataBlocks(groupBytes) + parity;
    }
  }

  /**
   * Works the need out from what the NameNode tells a placement policy. It does not name the
   * group's policy, but few policies give a group of that length that many blocks. If several do,
   * the one that leaves least to spare counts.
   *
   * @param live the copies on DataNodes in service; a block with two copies counts twice
   * @param away the copies on DataNodes that are leaving or in maintenance
   * @param wanted the targets asked for
   * @param shapes every policy that the NameNode knows
   */
  public static Need of(int live, int away, int wanted, long groupBytes, List<Shape> shapes) {
    int least = live + wanted;
    // If no policy fits, some blocks have two copies, or all are there and want another rack.
    int nearest = 0;
    for (Shape shape : shapes) {
      int blocks = shape.blocks(groupBytes);
      nearest = blocks <= least + away ? Math.max(nearest, blocks) : nearest;
    }
    int spare = Integer.MAX_VALUE;
    boolean copy = false;
    for (Shape shape : shapes) {
      int blocks = shape.blocks(groupBytes);
      if (blocks >= Math.min(least, nearest) && blocks <= nearest) {
        // A group with a copy too many may still lack a block, so the worst case counts.
        int distinct = Math.min(live, blocks - wanted);
        spare = Math.min(spare, distinct - shape.dataBlocks(groupBytes));
        copy |= live >= blocks || (blocks == least && away >= wanted);
      }
    }
    // A group that fits no policy at all is not made to wait on a guess.
    return withSpare(nearest == 0 ? 0 : spare, copy, wanted);
  }

  private static Need withSpare(int spare, boolean copy, int wanted) {
    if (spare <= 0) {
      return new Need(Kind.NO_SPARE, 0, wanted);
    }
    return new Need(
        copy ? Kind.MAYBE_COPY : wanted > 1 ? Kind.SEVERAL_LOST : Kind.ONE_LOST, spare, wanted);
  }

  /** Tells whether it has lost one block at most, and could lose two more. */
  public boolean isMild() {
    return wanted == 1 && spare >= 2;
  }
}
