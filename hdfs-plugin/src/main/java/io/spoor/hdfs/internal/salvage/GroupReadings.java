package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.internal.planner.ErrorLocator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the ways to read a group, the likeliest first. Any k blocks give a hypothesis. One is
 * dropped if it makes a parity block zero, and all others if more than k blocks as old as the group
 * agree on one. The rest are ranked by the blocks that each must distrust: a zeroed one costs
 * nothing, a young one that may have been rebuilt from the others little, and an old one most.
 */
final class GroupReadings {
  private static final int REBUILT = 1;
  private static final int YOUNG = 3;
  private static final int OLD = 4;

  /** A group has at most 16 blocks, so only many quarantined copies make more subsets. */
  private static final int MOST = 50_000;

  /** The chunks in which each hypothesis is searched for zero parity. */
  private static final int SAMPLED = 16;

  private static final Comparator<GroupReading> CHEAPEST =
      Comparator.comparingInt(GroupReading::cost);

  private final GroupCode code;
  private final List<Witness> all;
  private final List<Witness> usable;
  private final Set<Witness> old;
  private final int[] disputed;
  private final List<Found> found = new ArrayList<>();

  /** The sets of more than k witnesses that agree. */
  private final List<Set<Witness>> majorities = new ArrayList<>();

  private record Found(Hypothesis hypothesis, Set<Witness> agreeing) {}

  private GroupReadings(GroupCode code, List<Witness> all, List<Witness> usable, Set<Witness> old) {
    this.code = code;
    this.all = all;
    this.usable = usable;
    this.old = old;
    Hypothesis any = new Hypothesis(code, oneEach(usable));
    disputed = all.stream().flatMapToInt(any::disputes).distinct().sorted().toArray();
  }

  /**
   * Returns at least one reading.
   *
   * @param usable those of all witnesses that may be trusted. They stand for k blocks or more.
   */
  static List<GroupReading> of(
      GroupCode code, List<Witness> all, List<Witness> usable, Set<Witness> old) {
    return new GroupReadings(code, all, usable, old).rank();
  }

  /** Returns the first witness of each block, by index. */
  static List<Witness> oneEach(List<Witness> witnesses) {
    Map<Integer, Witness> first = new TreeMap<>();
    witnesses.forEach(witness -> first.putIfAbsent(witness.index(), witness));
    return List.copyOf(first.values());
  }

  private List<GroupReading> rank() {
    search(new ArrayList<>(), 0);
    int[] sample =
        IntStream.concat(
                Arrays.stream(disputed).limit(SAMPLED),
                Arrays.stream(disputed)
                    .filter(chunk -> all.stream().anyMatch(own -> code.isZeroParity(own, chunk)))
                    .limit(SAMPLED))
            .toArray();
    List<Found> credible =
        found.stream().filter(each -> !each.hypothesis.zeroParity(sample).isPresent()).toList();
    List<Found> proven = credible.stream().filter(this::isProven).toList();
    if (!proven.isEmpty()) {
      return proven.stream().map(this::reading).sorted(CHEAPEST).toList();
    }
    Optional<GroupReading> patched = patchwork();
    if (patched.filter(reading -> reading.cost() == 0).isPresent()) {
      return List.of(patched.get());
    }
    Stream<GroupReading> whole =
        (credible.isEmpty() ? found : credible)
            .stream()
                .map(this::reading)
                .filter(reading -> patched.filter(other -> isSame(other, reading)).isEmpty());
    return Stream.concat(patched.stream(), whole).sorted(CHEAPEST).toList();
  }

  private boolean isSame(GroupReading one, GroupReading other) {
    return Arrays.stream(disputed)
        .allMatch(
            chunk ->
                one.hypotheses().apply(chunk).basis().stream()
                    .allMatch(own -> other.hypotheses().apply(chunk).agrees(own, chunk)));
  }

  /** Tries every set of k witnesses of different blocks. */
  private void search(List<Witness> basis, int from) {
    if (basis.size() == code.needed()) {
      if (majorities.stream().noneMatch(majority -> majority.containsAll(basis))) {
        Hypothesis hypothesis = new Hypothesis(code, basis);
        Set<Witness> agreeing = new HashSet<>(all);
        agreeing.removeIf(own -> !basis.contains(own) && !hypothesis.agrees(own, disputed));
        found.add(new Found(hypothesis, agreeing));
        if (agreeing.size() > basis.size()) {
          majorities.add(agreeing);
        }
      }
      return;
    }
    for (int i = from; i < usable.size() && found.size() < MOST; i++) {
      int index = usable.get(i).index();
      if (basis.stream().noneMatch(own -> own.index() == index)) {
        basis.add(usable.get(i));
        search(basis, i + 1);
        basis.remove(basis.size() - 1);
      }
    }
  }

  private boolean isProven(Found each) {
    List<Witness> weighty =
        each.agreeing.stream().filter(own -> old.contains(own) && usable.contains(own)).toList();
    return Witness.blocks(weighty) > code.needed()
        && all.stream()
            .filter(own -> !each.agreeing.contains(own))
            .noneMatch(each.hypothesis::isBlankAgainst);
  }

  private boolean isInMajority(Witness witness) {
    return majorities.stream()
        .anyMatch(
            majority -> majority.contains(witness) && Witness.blocks(majority) > code.needed());
  }

  private GroupReading reading(Found each) {
    Map<Witness, String> distrusted = new LinkedHashMap<>();
    int cost = 0;
    for (Witness other : all.stream().filter(own -> !each.agreeing.contains(own)).toList()) {
      if (!usable.contains(other)) {
        distrusted.put(other, "--without names it");
      } else if (other.index() >= code.data() && each.hypothesis.findsZeroed(other)) {
        distrusted.put(other, "it is parity, and holds zeros where the data does not");
      } else if (!old.contains(other) && isInMajority(other)) {
        distrusted.put(
            other, "it may be younger than its group, and have been rebuilt from a wrong block");
        cost += REBUILT;
      } else {
        distrusted.put(
            other,
            Witness.blocks(each.agreeing) > code.needed()
                ? "more blocks agree against it than a reading needs"
                : "this reading supposes it wrong");
        cost += old.contains(other) ? OLD : YOUNG;
      }
    }
    return new GroupReading(chunk -> each.hypothesis, distrusted, cost);
  }

  /**
   * Where different blocks are wrong in different places, each chunk follows its own majority. That
   * costs nothing if each majority is beyond doubt.
   */
  private Optional<GroupReading> patchwork() {
    List<Witness> voters = oneEach(usable);
    Map<Set<Integer>, Hypothesis> byWrong = new HashMap<>();
    Map<Integer, Set<Integer>> wrongIn = new HashMap<>();
    for (int chunk : disputed) {
      ErrorLocator.Verdict verdict = code.locate(voters, IntStream.of(chunk));
      Hypothesis hypothesis =
          byWrong.computeIfAbsent(
              verdict.wrong(),
              wrong ->
                  new Hypothesis(
                      code, voters.stream().filter(own -> !wrong.contains(own.index())).toList()));
      if (verdict.ambiguous() || hypothesis.zeroParity(new int[] {chunk}).isPresent()) {
        return Optional.empty();
      }
      wrongIn.put(chunk, verdict.wrong());
    }
    if (byWrong.keySet().stream().filter(wrong -> !wrong.isEmpty()).count() < 2) {
      return Optional.empty();
    }
    Hypothesis usual = new Hypothesis(code, voters);
    IntFunction<Hypothesis> hypotheses =
        chunk ->
            wrongIn.containsKey(chunk) ? byWrong.getOrDefault(wrongIn.get(chunk), usual) : usual;
    Map<Witness, String> distrusted = new LinkedHashMap<>();
    for (Witness own : all) {
      if (Arrays.stream(disputed).anyMatch(chunk -> !hypotheses.apply(chunk).agrees(own, chunk))) {
        distrusted.put(own, "the others agree against it in some places; elsewhere it is trusted");
      }
    }
    boolean sure =
        byWrong.keySet().stream()
            .allMatch(
                wrong ->
                    voters.stream()
                            .filter(own -> old.contains(own) && !wrong.contains(own.index()))
                            .count()
                        > code.needed());
    return Optional.of(new GroupReading(hypotheses, distrusted, sure ? 0 : REBUILT));
  }
}
