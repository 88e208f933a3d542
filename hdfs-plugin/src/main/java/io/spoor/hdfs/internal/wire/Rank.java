package io.spoor.hdfs.internal.wire;

/** Whose work something is. Each kind gives way to those before it. */
public enum Rank {
  /** Reads and writes of HDFS's clients. */
  JOBS,
  /** Rebuilds of lost or wrong blocks. */
  RECOVERY,
  /** Drain and scrub. */
  UPKEEP;

  public boolean givesWayTo(Rank other) {
    return compareTo(other) > 0;
  }
}
