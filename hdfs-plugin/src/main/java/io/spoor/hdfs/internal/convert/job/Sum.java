package io.spoor.hdfs.internal.convert.job;

import io.spoor.hdfs.internal.convert.swap.Item;

/**
 * Some files, and what they take on the disks under the old layout and the new.
 *
 * @param bytes their lengths
 */
public record Sum(long files, long bytes, long before, long after) {
  public static final Sum NONE = new Sum(0, 0, 0, 0);

  public Sum plus(Item item) {
    return new Sum(files + 1, bytes + item.length(), before + item.before(), after + item.after());
  }
}
