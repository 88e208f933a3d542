package io.spoor.hdfs.internal.damage;

import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.cluster.LocatedGroup.Copy;
import io.spoor.hdfs.internal.damage.Finding.State;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Verdict;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.hdfs.internal.wire.PeerException;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * What the fingerprints of every copy of one group's blocks showed.
 *
 * @param seed that of the fingerprints
 * @param witnesses the copies that could be read
 * @param compared whether they were enough to compare
 */
public record GroupCheck(
    LocatedGroup group,
    long seed,
    List<Witness> witnesses,
    boolean compared,
    Verdict verdict,
    List<Finding> findings) {
  private static final SecureRandom SEEDS = new SecureRandom();

  /** A request with its token, and the frame of its answer. */
  private static final int REQUEST_BYTES = 200;

  public static CompletableFuture<GroupCheck> start(FingerprintPool pool, LocatedGroup group) {
    return start(pool, group, SEEDS.nextLong(), List.of());
  }

  private static CompletableFuture<GroupCheck> start(
      FingerprintPool pool, LocatedGroup group, long seed, List<Witness> known) {
    Map<Copy, CompletableFuture<Witness>> fetches = new LinkedHashMap<>();
    for (Copy copy : group.allCopies().filter(own -> group.length(own.index()) > 0).toList()) {
      String node = copy.node().getDatanodeUuid();
      fetches.put(
          copy,
          known.stream()
              .filter(own -> own.index() == copy.index() && own.source().equals(node))
              .findAny()
              .map(CompletableFuture::completedFuture)
              .orElseGet(() -> pool.fetch(group, copy, seed)));
    }
    return CompletableFuture.allOf(fetches.values().toArray(CompletableFuture<?>[]::new))
        .handle((none, failure) -> judge(group, seed, fetches))
        .thenCompose(check -> check.withUnlisted(pool));
  }

  /** Reads the copies that the DataNodes have named, too. They come into service at a restart. */
  private CompletableFuture<GroupCheck> withUnlisted(FingerprintPool pool) {
    LocatedGroup wider = group;
    for (Witness witness : witnesses) {
      for (int index : witness.beside()) {
        wider = wider.withUnlisted(index, group.copyOn(witness.source()).orElseThrow());
      }
    }
    return wider.copies().equals(group.copies())
        ? CompletableFuture.completedFuture(this)
        : start(pool, wider, seed, witnesses);
  }

  /** Checks the group as it is now, and reads only the copies that this check lacks. */
  public CompletableFuture<GroupCheck> completed(FingerprintPool pool, LocatedGroup now) {
    return start(pool, now, seed, witnesses);
  }

  /** Judges fetches that have all ended. */
  static GroupCheck judge(
      LocatedGroup group, long seed, Map<Copy, CompletableFuture<Witness>> fetches) {
    List<Witness> read =
        fetches.values().stream()
            .filter(fetch -> !fetch.isCompletedExceptionally())
            .map(CompletableFuture::join)
            .toList();
    List<Finding> findings = new ArrayList<>();
    group.missing().forEach(index -> findings.add(Finding.ofMissing(group, index)));
    for (Map.Entry<Copy, CompletableFuture<Witness>> fetch : fetches.entrySet()) {
      Copy copy = fetch.getKey();
      IOException cause = failure(fetch.getValue()).orElse(null);
      // Nothing depends on a second copy that has left service, or has just been deleted.
      boolean second = read.stream().anyMatch(own -> own.index() == copy.index());
      if (cause != null && (!second || (copy.stays() && !PeerException.isGone(cause)))) {
        State state = PeerException.isDamage(cause) ? State.WRONG : State.UNCHECKED;
        findings.add(Finding.ofCopy(group, copy, state, Failures.describe(cause)));
      }
    }
    GroupCode code = group.code();
    boolean compared = Witness.blocks(read) > code.needed();
    Verdict verdict = compared ? Verdict.of(code, read) : Verdict.none(read);
    findings.addAll(disagreements(group, verdict, read));
    if (!compared) {
      findings.add(
          Finding.ofGroup(
              group, State.UNCHECKED, "too few of its blocks can be read to compare them"));
    }
    return new GroupCheck(group, seed, read, compared, verdict, findings);
  }

  private static Optional<IOException> failure(CompletableFuture<Witness> fetch) {
    try {
      fetch.join();
      return Optional.empty();
    } catch (CompletionException e) {
      if (e.getCause() instanceof IOException cause) {
        return Optional.of(cause);
      }
      throw e;
    }
  }

  /** Returns the findings that HDFS will not mend by itself. */
  public List<Finding> disagreements() {
    return disagreements(group, verdict, witnesses);
  }

  private static List<Finding> disagreements(
      LocatedGroup group, Verdict verdict, List<Witness> read) {
    List<Finding> findings = new ArrayList<>();
    for (Witness wrong : verdict.wrong()) {
      Copy copy = group.copyOf(wrong);
      findings.add(
          Finding.ofCopy(
              group,
              copy,
              State.WRONG,
              (wrong.isAllZeros() ? "is all zeros, and " : "")
                  + "disagrees with the rest of its group"
                  + (copy.listed() ? "" : "; the NameNode does not list this copy")));
    }
    if (verdict.ambiguous()) {
      List<Integer> zeroed =
          read.stream().filter(Witness::isAllZeros).map(Witness::index).distinct().toList();
      String what =
          verdict.zeroParity().isPresent()
              ? "parity block %d is all zeros where the data is not, and other blocks were probably rebuilt from it"
                  .formatted(verdict.zeroParity().getAsInt())
              : "the blocks disagree in a way that has several readings, so none is blamed"
                  + (zeroed.isEmpty() ? "" : "; all zeros: index " + zeroed);
      findings.add(Finding.ofGroup(group, State.INCONSISTENT, what + "; " + Finding.SALVAGE));
    }
    return findings;
  }

  /** Returns this check with its missing blocks as unchecked ones, for a cause that may pass. */
  public GroupCheck excusing(String cause) {
    List<Finding> excused = findings.stream().map(finding -> finding.excused(cause)).toList();
    return new GroupCheck(group, seed, witnesses, compared, verdict, excused);
  }

  public List<Copy> outvoted() {
    return verdict.outvoted().stream().map(group::copyOf).toList();
  }

  public boolean has(State state) {
    return findings.stream().anyMatch(finding -> finding.state() == state);
  }

  public long diskBytes() {
    return witnesses.stream().mapToLong(own -> group.length(own.index())).sum();
  }

  public long networkBytes() {
    return witnesses.stream()
        .mapToLong(own -> (long) Long.BYTES * own.chunks() + REQUEST_BYTES)
        .sum();
  }
}
