package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import java.util.Locale;

/** What can be wrong with a shard. */
public enum Fault {
  MISSING("is missing"),
  UNREADABLE("cannot be read"),
  LOST_BLOCK("has lost a block"),
  FOREIGN("is foreign: it belongs to another file, or under another name"),
  TRUNCATED("is truncated"),
  DAMAGED("is damaged");

  private final String sentence;

  Fault(String sentence) {
    this.sentence = sentence;
  }

  /** Returns the name in reports, where a lost block is one way of being unreadable. */
  public String label() {
    return (this == LOST_BLOCK ? UNREADABLE : this).name().toLowerCase(Locale.ROOT);
  }

  public String of(int shard) {
    return ArchiveDirectory.name(shard) + " " + sentence;
  }
}
