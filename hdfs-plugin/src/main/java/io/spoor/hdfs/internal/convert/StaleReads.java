package io.spoor.hdfs.internal.convert;

import java.util.NavigableSet;
import java.util.Objects;
import java.util.stream.LongStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.StripedBlockUtil;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;
import org.jspecify.annotations.Nullable;

/**
 * What a stream that has a file open can get once the file is converted.
 *
 * <p>Such a stream fetches the new blocks by path, and reads them by the old policy. It may also
 * apply an offset in an old block to the new one in which that block began. The DataNodes' guard
 * refuses a request whose length is not the block's. So each block whose length happens to match
 * must hold just the bytes that the stream expects.
 */
enum StaleReads {
  /** Right bytes or an error, on any DataNode. */
  SAFE,
  /** The same, but only on DataNodes that have the guard. */
  GUARDED,
  UNSAFE;

  /** Judges one file, whose old blocks or groups begin at some offsets. */
  static StaleReads of(Layout from, NavigableSet<Long> starts, long length, Layout to) {
    ErasureCodingPolicy old = from.policy();
    ErasureCodingPolicy now = to.policy();
    if (!linesUp(from, starts, length, to)) {
      return UNSAFE;
    }
    if (now == null) {
      // A striped stream fails on a plain block before it calls any DataNode.
      return SAFE;
    }
    StaleReads worst = SAFE;
    int asked = old == null ? 1 : Math.min(from.width(), to.width());
    for (long start = 0; start < length; start += to.span()) {
      long bytes = Math.min(to.span(), length - start);
      boolean sameRange = Objects.requireNonNullElse(starts.higher(start), length) == start + bytes;
      for (int index = 0; index < asked; index++) {
        long stored = StripedBlockUtil.getInternalBlockLength(bytes, now, index);
        long named =
            old == null ? bytes : StripedBlockUtil.getInternalBlockLength(bytes, old, index);
        if (stored > 0 && named != stored) {
          worst = GUARDED;
        } else if (stored > 0 && !(sameRange && holdsTheSame(old, now, index, stored))) {
          return UNSAFE;
        }
      }
    }
    return worst;
  }

  /**
   * The stream's cache holds old and new blocks side by side, and it looks a block up again by its
   * start. So it may apply an offset in a new block to an old one that is not yet deleted. No guard
   * can see that, and it is right only if both begin at the same byte.
   */
  private static boolean linesUp(Layout from, NavigableSet<Long> starts, long length, Layout to) {
    if (to.policy() == null) {
      return starts.stream().allMatch(start -> start % to.span() == 0);
    }
    long stripe = from.policy() == null ? 1 : (long) from.data() * from.policy().getCellSize();
    return starts.stream().allMatch(start -> start % stripe == 0)
        && LongStream.rangeClosed(0, (length - 1) / to.span())
            .allMatch(group -> starts.contains(group * to.span()));
  }

  private static boolean holdsTheSame(
      @Nullable ErasureCodingPolicy old, ErasureCodingPolicy now, int index, long bytes) {
    if (old == null) {
      return true;
    }
    boolean sameCell = old.getCellSize() == now.getCellSize();
    boolean sameStripes = sameCell && old.getNumDataUnits() == now.getNumDataUnits();
    if (index < Math.min(old.getNumDataUnits(), now.getNumDataUnits())) {
      boolean oneCell = bytes <= Math.min(old.getCellSize(), now.getCellSize());
      return sameStripes || (oneCell && (sameCell || index == 0));
    }
    // A parity block of rs does not depend on how many others there are.
    return sameStripes
        && old.getCodecName().equals(now.getCodecName())
        && (old.getNumParityUnits() == now.getNumParityUnits()
            || now.getCodecName().equals(ErasureCodeConstants.RS_CODEC_NAME));
  }
}
