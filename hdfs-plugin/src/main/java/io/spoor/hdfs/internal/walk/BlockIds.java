package io.spoor.hdfs.internal.walk;

import java.util.Arrays;

/**
 * A set of block ids, at 16 to 32 bytes each, since a DataNode can hold millions. No block has the
 * id 0.
 */
public final class BlockIds {
  private long[] slots = new long[64];
  private int size;

  /** Returns whether the id is new. */
  public boolean add(long id) {
    if (contains(id)) {
      return false;
    }
    if (2 * ++size > slots.length) {
      long[] old = slots;
      slots = new long[2 * old.length];
      Arrays.stream(old).filter(each -> each != 0).forEach(each -> slots[place(each)] = each);
    }
    slots[place(id)] = id;
    return true;
  }

  public boolean contains(long id) {
    return slots[place(id)] != 0;
  }

  public int size() {
    return size;
  }

  /** Ids are multiples of 16 in a row, so they are scattered by the golden ratio. */
  private int place(long id) {
    int at = (int) ((id * 0x9E3779B97F4A7C15L) >>> 33) & (slots.length - 1);
    while (slots[at] != 0 && slots[at] != id) {
      at = (at + 1) & (slots.length - 1);
    }
    return at;
  }
}
