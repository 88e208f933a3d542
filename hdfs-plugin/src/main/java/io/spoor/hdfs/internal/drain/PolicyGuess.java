package io.spoor.hdfs.internal.drain;

import io.spoor.hdfs.internal.cluster.LocatedGroup;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicyInfo;
import org.apache.hadoop.hdfs.server.protocol.BlocksWithLocations.StripedBlockWithLocations;
import org.apache.hadoop.thirdparty.com.google.common.cache.CacheBuilder;
import org.apache.hadoop.thirdparty.com.google.common.primitives.Bytes;

/**
 * Guesses a group's policy from its shape. The codecs rs, rs-legacy and brs look alike, and a
 * rebuild by the wrong one fails its proof. Safe for many threads.
 */
final class PolicyGuess {
  private static final int REMEMBERED = 100_000;

  private final Collection<ErasureCodingPolicyInfo> known;
  private final Map<Long, Set<String>> ruledOut =
      CacheBuilder.newBuilder().maximumSize(REMEMBERED).<Long, Set<String>>build().asMap();

  /** The successes of each policy, less its failures. */
  private final Map<String, Integer> scores = new HashMap<>();

  /** Files keep a policy that has been disabled or removed, so all count. */
  PolicyGuess(Collection<ErasureCodingPolicyInfo> known) {
    this.known = known;
  }

  /** Returns the policies that a group may have, the likeliest first. */
  synchronized List<ErasureCodingPolicy> candidates(StripedBlockWithLocations group) {
    Set<String> tried =
        ruledOut.getOrDefault(group.getBlock().getBlockId(), Collections.emptySet());
    return known.stream()
        .filter(
            info -> fits(info.getPolicy(), group) && !tried.contains(info.getPolicy().getName()))
        .sorted(
            Comparator.<ErasureCodingPolicyInfo, Boolean>comparing(
                    info -> !info.isEnabled() && score(info) <= 0)
                .thenComparingInt(info -> info.getPolicy().getNumParityUnits())
                .thenComparingInt(info -> -score(info)))
        .map(ErasureCodingPolicyInfo::getPolicy)
        .toList();
  }

  /** Tells whether a guess at this group has failed its proof. */
  synchronized boolean hasMissed(long group) {
    return ruledOut.containsKey(group);
  }

  private int score(ErasureCodingPolicyInfo info) {
    return scores.getOrDefault(info.getPolicy().getName(), 0);
  }

  private static boolean fits(ErasureCodingPolicy policy, StripedBlockWithLocations group) {
    int width = policy.getNumDataUnits() + policy.getNumParityUnits();
    return policy.getNumDataUnits() == group.getDataBlockNum()
        && policy.getCellSize() == group.getCellSize()
        && Bytes.asList(group.getIndices()).stream().allMatch(index -> index < width);
  }

  synchronized void learn(LocatedGroup group, boolean right) {
    scores.merge(group.policy().getName(), right ? 1 : -1, Integer::sum);

    if (!right) {
      ruledOut.computeIfAbsent(group.id(), id -> new HashSet<>()).add(group.policy().getName());
    }
  }
}
