package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.cluster.LocatedGroup;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.wire.PeerException;
import io.spoor.planner.ErrorLocator;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.io.erasurecode.ErasureCodeConstants;

/**
 * What the fingerprints of one group showed.
 *
 * @param compared whether enough blocks could be read to compare them
 * @param agreeing the blocks that were read, and are not among the wrong ones
 */
record GroupCheck(
    LocatedGroup group,
    boolean compared,
    ErrorLocator.Verdict verdict,
    Set<Integer> agreeing,
    List<Finding> findings,
    long diskBytes,
    long networkBytes) {
  private static final SecureRandom SEEDS = new SecureRandom();

  /** A request with its token, and the frame of its answer. */
  private static final int REQUEST_BYTES = 200;

  static boolean knows(ErasureCodingPolicy policy) {
    return Policies.of(policy).isPresent() || isXor(policy);
  }

  private static boolean isXor(ErasureCodingPolicy policy) {
    return policy.getCodecName().equalsIgnoreCase(ErasureCodeConstants.XOR_CODEC_NAME)
        && policy.getNumParityUnits() == 1;
  }

  static CompletableFuture<GroupCheck> start(FingerprintPool pool, LocatedGroup group) {
    long seed = SEEDS.nextLong();
    Map<Integer, CompletableFuture<long[]>> fetches = new TreeMap<>();
    group.present().forEach(index -> fetches.put(index, pool.fetch(group, index, seed)));
    return CompletableFuture.allOf(fetches.values().toArray(CompletableFuture<?>[]::new))
        .handle((none, failure) -> judge(group, fetches));
  }

  /** Judges fetches that have all ended. */
  static GroupCheck judge(LocatedGroup group, Map<Integer, CompletableFuture<long[]>> fetches) {
    List<Finding> findings = new ArrayList<>();
    Map<Integer, long[]> prints = new TreeMap<>();
    group
        .missing()
        .forEach(
            index ->
                findings.add(
                    Finding.ofBlock(
                        group, index, Finding.MISSING, "has no sound replica on a live DataNode")));
    fetches.forEach(
        (index, fetch) -> {
          try {
            prints.put(index, fetch.join());
          } catch (CompletionException e) {
            if (!(e.getCause() instanceof IOException cause)) {
              throw e;
            }
            findings.add(
                Finding.ofBlock(
                    group,
                    index,
                    PeerException.isDamage(cause) ? Finding.WRONG : Finding.UNCHECKED,
                    Failures.describe(cause)));
          }
        });
    boolean compared = prints.size() + group.zeros().size() > group.policy().getNumDataUnits();
    ErrorLocator.Verdict verdict =
        compared ? locate(group, prints) : new ErrorLocator.Verdict(new TreeSet<>(), false);
    findings.addAll(disagreements(group, verdict, prints));
    if (!compared) {
      findings.add(
          Finding.ofGroup(
              group, Finding.UNCHECKED, "too few of its blocks can be read to compare them"));
    }
    Set<Integer> agreeing = new TreeSet<>(prints.keySet());
    agreeing.removeAll(verdict.wrong());
    return new GroupCheck(
        group,
        compared,
        verdict,
        agreeing,
        findings,
        prints.keySet().stream().mapToLong(group::length).sum(),
        prints.values().stream()
            .mapToLong(own -> (long) Long.BYTES * own.length + REQUEST_BYTES)
            .sum());
  }

  private static List<Finding> disagreements(
      LocatedGroup group, ErrorLocator.Verdict verdict, Map<Integer, long[]> prints) {
    List<Finding> findings = new ArrayList<>();
    List<Integer> zeroed =
        prints.keySet().stream()
            .filter(i -> Arrays.stream(prints.get(i)).allMatch(print -> print == 0))
            .toList();
    for (int index : verdict.wrong()) {
      findings.add(
          Finding.ofBlock(
              group,
              index,
              Finding.WRONG,
              (zeroed.contains(index) ? "is all zeros, and " : "")
                  + "disagrees with the rest of its group"));
    }
    if (verdict.ambiguous()) {
      findings.add(
          Finding.ofGroup(
              group,
              Finding.INCONSISTENT,
              "the blocks disagree in a way that has several readings, so none is blamed"
                  + (zeroed.isEmpty() ? "" : "; all zeros: index " + zeroed)));
    }
    return findings;
  }

  private static ErrorLocator.Verdict locate(LocatedGroup group, Map<Integer, long[]> prints) {
    List<Integer> known = List.copyOf(prints.keySet());
    long[][] chunks = new long[prints.values().iterator().next().length][group.width()];
    prints.forEach(
        (index, own) ->
            IntStream.range(0, own.length).forEach(chunk -> chunks[chunk][index] = own[chunk]));
    ErrorLocator.Verdict verdict =
        Policies.of(group.policy())
            .map(policy -> ErrorLocator.of(policy.code(), known, group.zeros()))
            .orElseGet(() -> ErrorLocator.ofXor(known))
            .locate(Arrays.asList(chunks));
    // Once some chunk has more wrong blocks than can be located, no other chunk's reading is sure.
    return verdict.ambiguous() ? new ErrorLocator.Verdict(new TreeSet<>(), true) : verdict;
  }

  boolean has(String state) {
    return findings.stream().anyMatch(finding -> finding.state().equals(state));
  }
}
