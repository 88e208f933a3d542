package io.spoor.hdfs.internal.evidence;

import io.spoor.internal.planner.ErrorLocator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Which copies of a group's blocks are wrong. Votes decide, unless the majority would make a parity
 * block zero. Then the zeroed parity is set aside, and the others vote again.
 *
 * @param hypothesis what the agreeing copies say, if they are enough to say it
 * @param outvoted the copies that say otherwise
 * @param ambiguous whether the evidence has several readings, so that none of them is blamed
 * @param zeroParity the parity block that the hypothesis makes zero, which discredits it
 */
public record Verdict(
    Optional<Hypothesis> hypothesis,
    List<Witness> agreeing,
    List<Witness> outvoted,
    boolean ambiguous,
    OptionalInt zeroParity) {
  private static final Verdict UNCLEAR =
      new Verdict(Optional.empty(), List.of(), List.of(), true, OptionalInt.empty());

  /** Returns the verdict on too few blocks to compare. */
  public static Verdict none(List<Witness> all) {
    return new Verdict(Optional.empty(), all, List.of(), false, OptionalInt.empty());
  }

  public static Verdict of(GroupCode code, List<Witness> all) {
    List<Witness> voters = voters(all);
    Verdict byVotes = vote(code, voters, all);
    boolean onlyZerosAgree =
        byVotes.agreeing.stream().allMatch(own -> own.index() >= code.data() && own.isAllZeros());
    if (!byVotes.ambiguous && !onlyZerosAgree) {
      return byVotes;
    }
    List<Witness> rest =
        voters.stream().filter(voter -> !hasZeroedChunk(code, voter, all)).toList();
    Verdict withoutZeros = rest.size() < voters.size() ? vote(code, rest, all) : UNCLEAR;
    return withoutZeros.ambiguous ? byVotes : withoutZeros;
  }

  /** Each block has one vote, and none if its copies differ. */
  private static List<Witness> voters(List<Witness> all) {
    return all.stream()
        .collect(Collectors.groupingBy(Witness::index, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .filter(copies -> copies.stream().allMatch(copies.get(0)::saysTheSame))
        .map(copies -> copies.get(0))
        .toList();
  }

  private static boolean hasZeroedChunk(GroupCode code, Witness parity, List<Witness> all) {
    return IntStream.range(0, parity.chunks())
        .filter(chunk -> code.isZeroParity(parity, chunk))
        .anyMatch(
            chunk ->
                all.stream()
                    .anyMatch(data -> data.index() < code.data() && data.print(chunk) != 0));
  }

  private static Verdict vote(GroupCode code, List<Witness> voters, List<Witness> all) {
    if (voters.size() < code.needed()) {
      return UNCLEAR;
    }
    ErrorLocator.Verdict located = code.locate(voters, IntStream.range(0, all.get(0).chunks()));
    // Once some chunk has more wrong blocks than can be located, no other chunk's verdict is sure.
    if (located.ambiguous()) {
      return UNCLEAR;
    }
    List<Witness> sound =
        voters.stream().filter(own -> !located.wrong().contains(own.index())).toList();
    if (sound.size() < code.needed()) {
      // Many blocks are wrong, each in chunks of its own.
      List<Witness> blamed =
          all.stream().filter(own -> located.wrong().contains(own.index())).toList();
      List<Witness> others = all.stream().filter(own -> !blamed.contains(own)).toList();
      return voters.size() < Witness.blocks(all)
          ? UNCLEAR
          : new Verdict(Optional.empty(), others, blamed, false, OptionalInt.empty());
    }
    Hypothesis hypothesis = new Hypothesis(code, sound);
    List<Witness> outvoted =
        all.stream().filter(own -> !sound.contains(own) && !hypothesis.agrees(own)).toList();
    List<Witness> agreeing = all.stream().filter(own -> !outvoted.contains(own)).toList();
    // Any k blocks agree with each other, so they alone outvote nothing but zeros.
    if (located.wrong().isEmpty()
        && Witness.blocks(agreeing) == code.needed()
        && !outvoted.stream().allMatch(hypothesis::findsZeroed)) {
      return UNCLEAR;
    }
    OptionalInt zeroParity =
        hypothesis.zeroParity(
            outvoted.stream().flatMapToInt(hypothesis::disputes).distinct().toArray());
    return new Verdict(
        Optional.of(hypothesis), agreeing, outvoted, zeroParity.isPresent(), zeroParity);
  }

  /** Returns the copies that are blamed. */
  public List<Witness> wrong() {
    return ambiguous ? List.of() : outvoted;
  }
}
