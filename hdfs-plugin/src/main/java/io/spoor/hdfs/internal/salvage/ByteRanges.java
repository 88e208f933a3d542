package io.spoor.hdfs.internal.salvage;

import java.util.ArrayList;
import java.util.List;

/**
 * Where two versions of a file differ. Ranges are added in order, and those less than 4 KiB apart
 * are joined.
 */
public final class ByteRanges {
  private static final int GAP = 4096;
  private static final int MOST = 1000;

  private final List<Range> ranges = new ArrayList<>();
  private long bytes;

  /**
   * From one offset in the file to just before another. Of too many, the last stands for all the
   * rest.
   */
  public record Range(long from, long to) {}

  void compare(long offset, byte[] one, byte[] other, int length) {
    for (int i = 0; i < length; i++) {
      int start = i;
      while (i < length && one[i] != other[i]) {
        i++;
      }
      if (i > start) {
        add(offset + start, offset + i);
      }
    }
  }

  void add(long from, long to) {
    bytes += to - from;
    int last = ranges.size() - 1;
    if (last >= 0 && (from - ranges.get(last).to < GAP || ranges.size() == MOST)) {
      ranges.set(last, new Range(ranges.get(last).from, to));
    } else {
      ranges.add(new Range(from, to));
    }
  }

  public List<Range> ranges() {
    return ranges;
  }

  public long bytes() {
    return bytes;
  }
}
