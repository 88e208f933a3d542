package io.spoor.hdfs.internal.convert.swap;

import com.google.gson.Gson;

/**
 * One file to convert, as it was when it was chosen. A line of the job's input.
 *
 * @param policy the name of the new policy; empty for replication
 * @param spread a new group of up to so many blocks must survive the loss of a rack. For replicas,
 *     anything but 0 asks for two racks.
 * @param zone the root of its encryption zone, or empty
 * @param before the bytes that it takes on disks now
 */
public record Item(
    String path,
    long id,
    long length,
    long modified,
    String policy,
    short replication,
    long blockSize,
    int spread,
    String zone,
    long before,
    long after) {
  private static final Gson JSON = new Gson();

  /** A file's calls to the NameNode take about as long as copying this much. */
  private static final long OVERHEAD_BYTES = 4 << 20;

  /** What became of an item. A line of the job's output. */
  public record Outcome(Item item, Fate fate, String detail) {
    public static Outcome parse(String line) {
      return JSON.fromJson(line, Outcome.class);
    }

    public String line() {
      return JSON.toJson(this);
    }
  }

  public static Item parse(String line) {
    return JSON.fromJson(line, Item.class);
  }

  public String line() {
    return JSON.toJson(this);
  }

  /** Returns how much work it is, in bytes. */
  public long weight() {
    return length + OVERHEAD_BYTES;
  }

  /** Returns a path that follows the file through renames, and names no later file. */
  String inode() {
    return inode(id);
  }

  static String inode(long id) {
    return "/.reserved/.inodes/" + id;
  }
}
