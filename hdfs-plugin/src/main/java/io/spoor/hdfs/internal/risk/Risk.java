package io.spoor.hdfs.internal.risk;

import java.util.List;

/**
 * How close the data under some paths is to being lost, by the NameNode's word alone.
 *
 * @param ifLost the DataNodes that were supposed lost
 * @param silent those that the NameNode still lists, but has not heard from. They count as lost.
 * @param bySpare the fewest to spare first
 * @param worstFiles the worst first
 * @param replicatedLost the blocks of replicated files that have no replica left
 * @param beingWritten the files whose last group was not looked at
 * @param denied the directories that could not be listed
 * @param unseen the mounts and name services that could not be looked into, each with the reason
 * @param atRisk whether anything was found; with {@code ifLost}, whether a group would be lost or
 *     have no block to spare
 */
public record Risk(
    boolean atRisk,
    List<String> ifLost,
    List<String> silent,
    long groups,
    long bytes,
    List<Level> bySpare,
    List<File> worstFiles,
    long replicatedLost,
    List<Finding> findings,
    List<String> notes,
    long beingWritten,
    List<String> denied,
    List<String> unseen) {
  /** Tells whether all that was asked about has been seen. */
  public boolean isComplete() {
    return denied.isEmpty() && unseen.isEmpty();
  }

  public long groupsWithSpare(int spare) {
    return bySpare.stream().filter(level -> level.spare == spare).mapToLong(Level::groups).sum();
  }

  /**
   * The groups that can lose so many more blocks. -1 stands for all that cannot be read.
   *
   * @param lacking those of them that have lost some
   */
  public record Level(int spare, long groups, long bytes, long lacking) {}

  /** A file by its worst group, and how many of its groups lack a block. */
  public record File(String path, int spare, long groups, long bytes) {}

  /**
   * Something amiss with where blocks lie.
   *
   * @param kind {@code rack}, {@code pair}, {@code tooFewRacks} or {@code tooFewNodes}
   */
  public record Finding(String kind, long groups, List<String> files, String what, String fix) {}
}
