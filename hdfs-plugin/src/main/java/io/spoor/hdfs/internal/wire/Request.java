package io.spoor.hdfs.internal.wire;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.planner.Route;
import io.spoor.internal.planner.Step;
import io.spoor.internal.planner.Step.Feed;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.hadoop.hdfs.server.common.HdfsServerConstants;

/**
 * A helper's whole part in a flow. It holds matrices and a range, so helpers know nothing of codes.
 *
 * @param own the block to read, with the length and generation stamp that it must have
 * @param steps what to do in each phase
 * @param peers the helpers that feed those steps, with the tokens to show them
 * @param shares what to send in place of each chunk's fingerprint
 */
public record Request(
    Span span,
    Source own,
    List<Step> steps,
    List<Source> peers,
    Ending ending,
    Rank rank,
    List<CrcShare> shares) {
  /** What the helper does after its last chunk. */
  public enum Ending {
    /** Nothing: the reader has no use for a report, and hangs up. */
    SILENCE,
    /** It reports where its time went, and keeps the connection for another request. */
    REPORT
  }

  /** The most bytes in a request. */
  public static final int MAX_BYTES = 64 << 10;

  /** The most blocks in a group, and so the most inputs of a step and streams of a feed. */
  static final int MAX_WIDTH = HdfsServerConstants.MAX_BLOCKS_IN_GROUP;

  /** The most shares of one helper: one for each other block of its group. */
  static final int MAX_SHARES = MAX_WIDTH - 1;

  private static final int MAX_HEIGHT = 3;
  private static final int MAX_MATRICES = 2048;

  /** Checks the limits, and that the steps and the peers fit each other. */
  public Request {
    steps = List.copyOf(steps);
    peers = List.copyOf(peers);
    shares = List.copyOf(shares);
    require(shares.size() <= MAX_SHARES, "at most " + MAX_SHARES + " shares");
    require(
        !steps.isEmpty() && steps.size() <= Route.MAX_PHASES,
        "1 to " + Route.MAX_PHASES + " phases");
    require(
        span.offset() + span.length() <= own.block().getNumBytes() + (1L << 30),
        "a range that ends within 1 GiB of the end of its block");
    int matrices = 0;
    Set<Integer> feeding = new HashSet<>();
    for (Step step : steps) {
      check(step, own.index());
      for (List<BitMatrix> row : step.matrices()) {
        matrices += row.size();
      }
      for (Feed feed : step.inputs().subList(1, step.inputs().size())) {
        check(feed, own.index());
        feeding.add(feed.party());
      }
    }
    require(matrices <= MAX_MATRICES, "at most " + MAX_MATRICES + " matrices");
    require(
        peers.size() == feeding.size()
            && peers.stream().allMatch(peer -> feeding.remove(peer.index())),
        "one peer for each helper that feeds it");
  }

  /** Returns what the helper computes of each chunk for the check, if there is a check. */
  public List<ChunkDigest> digests() {
    return shares.isEmpty()
        ? span.fingerprint().<ChunkDigest>map(print -> print::of).stream().toList()
        : shares.stream().map(share -> share.digest(span.chunk())).toList();
  }

  /** Tells whether all that it asks for is the CRC of each chunk. */
  public boolean asksOnlyForChecksums() {
    return shares.size() == 1
        && shares.get(0).factor() == 1
        && steps.stream()
            .allMatch(
                step ->
                    step.height() == 0
                        && step.output().streams() == 0
                        && step.output().party() == Step.REBUILDER);
  }

  private static void check(Step step, int self) {
    require(
        step.height() >= 0 && step.height() <= MAX_HEIGHT,
        "relays at most " + MAX_HEIGHT + " deep");
    require(
        !step.inputs().isEmpty() && step.inputs().get(0).equals(Feed.OWN),
        "its own block as the first input");
    require((step.height() == 0) == (step.inputs().size() == 1), "a height of 0 for leaves alone");
    check(step.output(), self);
  }

  private static void check(Feed feed, int self) {
    require(
        feed.party() < MAX_WIDTH
            && feed.party() != self
            && feed.party() != Step.OWN_BLOCK
            && feed.streams() < MAX_WIDTH,
        "feeds of fewer than " + MAX_WIDTH + " streams, to and from other blocks of its group");
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException("a request needs " + what);
    }
  }
}
