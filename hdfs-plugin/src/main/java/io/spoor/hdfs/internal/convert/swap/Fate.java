package io.spoor.hdfs.internal.convert.swap;

/** What became of a file. */
public enum Fate {
  CONVERTED("converted", ""),
  ALREADY("already", "they are stored that way already"),
  NO_POLICY("noPolicy", "their directories have no erasure-coding policy; give --policy"),
  SMALL("noGain", "they would grow, or gain next to nothing"),
  RECENT("recent", "they were read or written lately; see --idle"),
  OPEN("open", "they are open for writing"),
  SNAPSHOT("snapshots", "snapshots hold them, or may come to, and would keep the old blocks"),
  HBASE("hbase", "HBase keeps its files open, and would fail to read them"),
  QUOTA("quota", "the work would pass a quota"),
  STORAGE_POLICY(
      "storagePolicy", "erasure-coded files can have no storage policy but HOT, COLD or ALL_SSD"),
  BALANCED("balanced", "a balanced file is tied to its policy"),
  UNREADABLE("unreadable", "they are marked as unreadable by the superuser"),
  RACKS(
      "racks",
      "the racks are too few for the new policy to survive the loss of one; --force converts them"),
  READERS(
      "readers",
      "a reader that has one open could get wrong bytes; stop their readers, and add --force"),
  CHANGED("changed", "they changed meanwhile"),
  FAILED("failed", "");

  private final String label;
  private final String words;

  Fate(String label, String words) {
    this.label = label;
    this.words = words;
  }

  /** Returns the name in JSON. */
  public String label() {
    return label;
  }

  /** Returns why such files are skipped. */
  public String words() {
    return words;
  }
}
