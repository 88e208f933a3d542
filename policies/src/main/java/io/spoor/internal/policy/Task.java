package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The rebuilding of some blocks of one block group.
 *
 * @param groupLength the bytes of the file that the group holds
 * @param sources the blocks that can be read, in the order in which stock HDFS would try them
 */
public record Task(
    EcPolicy policy, long groupLength, List<Integer> lost, List<Integer> sources, Racks racks) {
  /** Measured on loopback, rounded down: what stock pays to open and close one block. */
  private static final int STOCK_CONNECTION_BYTES = 900;

  /** Copies the lists. */
  public Task {
    lost = List.copyOf(lost);
    sources = List.copyOf(sources);
  }

  public long length(int index) {
    return policy.blockLength(groupLength, index);
  }

  /** Returns the length of the longest lost block. */
  public long end() {
    return lost.stream().mapToLong(this::length).max().orElse(0);
  }

  /**
   * Returns the case at an offset, if enough sources are left. Blocks that end by then are known
   * zeros. It also solves every later offset, with more of its blocks reading as zero.
   */
  public Optional<RepairCase> at(long offset) {
    List<Integer> zeros =
        IntStream.range(0, policy.data()).boxed().filter(i -> length(i) <= offset).toList();
    List<Integer> helpers = sources.stream().filter(i -> length(i) > offset).toList();
    List<Integer> wanted = lost.stream().filter(i -> length(i) > offset).toList();
    return helpers.size() + zeros.size() < policy.data() || wanted.isEmpty()
        ? Optional.empty()
        : Optional.of(new RepairCase(policy.code(), wanted, helpers, zeros, List.of()));
  }

  /** Returns how much stock HDFS reads of each block that it opens, from an offset on. */
  public List<Long> stockReads(long from) {
    long filled = IntStream.range(0, policy.data()).filter(i -> length(i) > 0).count();
    return sources.stream()
        .limit(filled)
        .map(i -> Math.max(0, Math.min(length(i), end()) - from))
        .toList();
  }

  /** Returns the sum of {@link #stockReads}: block bytes alone, without any overhead. */
  public long stockBytes(long from) {
    return stockReads(from).stream().mapToLong(bytes -> bytes).sum();
  }

  /** Returns what stock moves for those reads. It adds a 4-byte checksum to each 512 bytes. */
  public long stockNetworkBytes(long from) {
    return stockReads(from).stream()
        .filter(bytes -> bytes > 0)
        .mapToLong(bytes -> bytes + bytes / 128 + STOCK_CONNECTION_BYTES)
        .sum();
  }
}
