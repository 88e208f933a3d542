package io.spoor.hdfs.internal.walk;

import java.util.LinkedHashSet;
import java.util.Set;

/** The ids of the latest blocks. Snapshots show a block many times, and memory must stay small. */
public final class RecentBlocks {
  private static final int MOST = 200_000;

  private final Set<Long> ids = new LinkedHashSet<>();

  /** Returns whether the block is new. */
  public synchronized boolean add(long id) {
    boolean added = ids.add(id);
    if (ids.size() > MOST) {
      ids.remove(ids.iterator().next());
    }
    return added;
  }

  public synchronized boolean contains(long id) {
    return ids.contains(id);
  }
}
