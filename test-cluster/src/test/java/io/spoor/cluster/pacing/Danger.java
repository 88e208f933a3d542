package io.spoor.cluster.pacing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfo;
import org.apache.hadoop.hdfs.server.blockmanagement.BlockInfoStriped;
import org.apache.hadoop.hdfs.server.blockmanagement.SimulatedNameNode;

/**
 * How long data was in danger. A class of danger holds the groups and replicated blocks that have
 * lost something and have at most so many blocks to spare.
 */
final class Danger {
  /** The most that a damaged group of Hadoop's policies has to spare: RS-10-4 with one loss. */
  static final int MILDEST = 3;

  /** A block had so many to spare from one round until before another. */
  private record Spell(int block, int spare, int from, int until) {}

  private final Map<Integer, Spell> open = new HashMap<>();
  private final List<Spell> closed = new ArrayList<>();
  private int round;

  static int spare(BlockInfo block) {
    return SimulatedNameNode.readable(block)
        - (block instanceof BlockInfoStriped group ? group.getDataBlockNum() : 1);
  }

  static boolean isDamaged(BlockInfo block) {
    return SimulatedNameNode.readable(block)
        < (block instanceof BlockInfoStriped group
            ? group.getTotalBlockNum()
            : block.getReplication());
  }

  /** Stops the clock of a block. */
  void forget(BlockInfo block) {
    Spell spell = open.remove(SimulatedNameNode.number(block));
    if (spell != null && spell.from < round) {
      closed.add(new Spell(spell.block, spell.spare, spell.from, round));
    }
  }

  /** Takes the new state of a block. */
  void update(BlockInfo block) {
    forget(block);
    int number = SimulatedNameNode.number(block);
    if (isDamaged(block) && spare(block) >= 0) {
      open.put(number, new Spell(number, spare(block), round, Integer.MAX_VALUE));
    }
  }

  void endRound() {
    round++;
  }

  boolean isOver() {
    return open.isEmpty();
  }

  private Stream<Spell> spells(int spare, Set<Integer> without) {
    return Stream.concat(closed.stream(), open.values().stream())
        .filter(spell -> spell.spare <= spare && !without.contains(spell.block));
  }

  /** Returns the last round at whose end the class had a member, leaving some blocks out. */
  int end(int spare, Set<Integer> without) {
    return spells(spare, without).mapToInt(spell -> Math.min(round, spell.until)).max().orElse(0);
  }

  int end(int spare) {
    return end(spare, Set.of());
  }

  /** Returns the rounds that the members of the class spent in it, added up. */
  long exposure(int spare, Set<Integer> without) {
    return spells(spare, without)
        .mapToLong(spell -> Math.min(round, spell.until) - spell.from)
        .sum();
  }

  long exposure(int spare) {
    return exposure(spare, Set.of());
  }
}
