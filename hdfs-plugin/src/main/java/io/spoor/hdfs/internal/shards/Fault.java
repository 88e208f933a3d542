package io.spoor.hdfs.internal.shards;

/** What can be wrong with a shard. */
public enum Fault {
  MISSING("is missing"),
  UNREADABLE("cannot be read"),
  FOREIGN("is foreign: it belongs to another file, or under another name"),
  TRUNCATED("is truncated"),
  DAMAGED("is damaged");

  private final String sentence;

  Fault(String sentence) {
    this.sentence = sentence;
  }

  /** Says that a shard has this fault. */
  public String of(int shard) {
    return Archive.name(shard) + " " + sentence;
  }
}
