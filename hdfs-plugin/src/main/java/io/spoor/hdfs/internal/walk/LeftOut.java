package io.spoor.hdfs.internal.walk;

/** Why a file, or a part of one, was not looked into. */
public enum LeftOut {
  REPLICATED("replicated", "not erasure-coded", false),
  OLDER("older", "older than --since", false),
  EMPTY("empty", "empty", false),
  OTHER_CODEC("otherCodec", "its codec is unknown to Spoor", true),
  OPEN("beingWritten", "its last block group is still being written", true),
  DENIED("permissionDenied", "permission denied", true),
  DELETED("deleted", "deleted meanwhile", true);

  private final String label;
  private final String words;
  private final boolean gap;

  LeftOut(String label, String words, boolean gap) {
    this.label = label;
    this.words = words;
    this.gap = gap;
  }

  /** Returns the name in JSON. */
  public String label() {
    return label;
  }

  public String words() {
    return words;
  }

  /** Tells whether groups that were asked for go unseen, so that the path must be named. */
  public boolean isGap() {
    return gap;
  }

  /**
   * Tells whether every live cluster has some such files, so that a pass is full in spite of them.
   */
  public boolean isPassing() {
    return this == OPEN || this == DELETED;
  }
}
