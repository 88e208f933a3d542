package io.spoor.internal.policy;

import io.spoor.internal.codec.Memo;
import io.spoor.internal.planner.CooperativeRepair;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import io.spoor.internal.planner.SubspaceScheme;
import io.spoor.internal.planner.search.Catalogue;
import io.spoor.internal.planner.search.Search;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Gathers the schemes that fit a case: conventional, closed-form and catalogued. */
final class Schemes {
  /** Look-ups for one case. Each takes some tens of microseconds. */
  private static final int MAX_LOOKUPS = 80;

  private final List<Catalogue> catalogues;
  private final Consumer<RepairCase> misses;

  /**
   * Each entry takes about a kilobyte. RS-10-4 has 1,288 cases of one loss with a helper to spare.
   */
  private final Memo<List<Object>, List<Projection>> projections = new Memo<>(4096);

  /** The names under which catalogues file the cases. */
  private final Memo<List<Object>, String> keys = new Memo<>(4096);

  /** A case that no catalogue holds, and that a search might improve, goes to {@code misses}. */
  Schemes(List<Catalogue> catalogues, Consumer<RepairCase> misses) {
    this.catalogues = catalogues;
    this.misses = misses;
  }

  /**
   * Returns the candidates with at most this many helpers: cheapest, then fewest helpers, first.
   */
  List<Candidate> candidates(RepairCase all, int maxHelpers) {
    RepairCase repair = first(all, maxHelpers);
    List<Candidate> candidates = new ArrayList<>();
    candidates.add(
        new Candidate(
            "conventional",
            repair.helpers().stream().limit(repair.needed()).map(Projection::whole).toList()));
    if (repair.outputs() == 1) {
      for (int s :
          new TreeSet<>(
              List.of(
                  SubspaceScheme.cheapestDimension(repair),
                  SubspaceScheme.largestDimension(repair)))) {
        if (s > 0) {
          String kind = "subspace s=" + s;
          RepairCase used = first(repair, SubspaceScheme.helpers(repair, s));
          candidates.add(
              new Candidate(kind, projections(used, kind, each -> SubspaceScheme.of(each, s))));
        }
      }
    }
    if (repair.code().length() > EcPolicy.MAX_BLOCKS) {
      cooperative(repair).ifPresent(candidates::add);
    }
    if (Search.applies(repair)) {
      Stream.concat(catalogued(all, repair).stream(), withZerosAsHelpers(repair).stream())
          .min(Comparator.comparingInt(Candidate::bits))
          .ifPresent(candidates::add);
    }
    candidates.sort(
        Comparator.comparingInt(Candidate::bits).thenComparingInt(c -> c.projections().size()));
    return candidates;
  }

  /** Returns the cheapest cooperative scheme that applies, with one rebuilder in all its parts. */
  static Optional<Candidate> cooperative(RepairCase repair) {
    List<Candidate> found = new ArrayList<>();
    for (int subfield : CooperativeRepair.subfields(repair.reedSolomon())) {
      try {
        found.add(
            new Candidate(
                "cooperative", new CooperativeRepair(repair, subfield).joinedDownloads()));
      } catch (IllegalArgumentException unmet) {
        // The case does not meet the scheme's conditions over this subfield.
      }
    }
    return found.stream().min(Comparator.comparingInt(Candidate::bits));
  }

  private static RepairCase first(RepairCase repair, int helpers) {
    return helpers < repair.helpers().size()
        ? repair.withHelpers(repair.helpers().subList(0, helpers))
        : repair;
  }

  /** Looks among the largest sets of helpers first, since more helpers never cost more. */
  private Optional<Candidate> catalogued(RepairCase all, RepairCase capped) {
    int lookups = MAX_LOOKUPS;
    for (int size = capped.helpers().size(); size > all.needed() && lookups > 0; size--) {
      List<RepairCase> cases =
          Subsets.of(all.helpers(), size).limit(lookups).map(all::withHelpers).toList();
      lookups -= cases.size();
      Optional<Candidate> found = cheapestOnFile(cases);
      if (found.isPresent()) {
        return found;
      }
      if (size == capped.helpers().size()) {
        misses.accept(capped);
      }
    }
    return Optional.empty();
  }

  private Optional<Candidate> cheapestOnFile(List<RepairCase> cases) {
    RepairCase best = null;
    Catalogue holder = null;
    int least = Integer.MAX_VALUE;
    for (RepairCase repair : cases) {
      String key = keys.get(name(repair, ""), () -> Catalogue.key(repair).orElseThrow());
      for (Catalogue catalogue : catalogues) {
        int bits = catalogue.bits(key).orElse(Integer.MAX_VALUE);
        if (bits < least) {
          least = bits;
          best = repair;
          holder = catalogue;
        }
      }
    }
    if (best == null || holder == null) {
      return Optional.empty();
    }
    Function<RepairCase, Optional<Scheme>> find = holder::find;
    return Optional.of(
        new Candidate(
            "catalogue",
            projections(best, "catalogue " + least, find.andThen(Optional::orElseThrow))));
  }

  /** A scheme for whole blocks also serves a short group, where the zeros need not send. */
  private Optional<Candidate> withZerosAsHelpers(RepairCase repair) {
    if (repair.zeros().isEmpty()) {
      return Optional.empty();
    }
    List<Integer> helpers =
        Stream.concat(repair.helpers().stream(), repair.zeros().stream()).toList();
    RepairCase whole = new RepairCase(repair.code(), repair.lost(), helpers, List.of(), List.of());
    return cheapestOnFile(List.of(whole))
        .map(
            found ->
                new Candidate(
                    found.source(),
                    found.projections().stream()
                        .filter(sent -> !repair.zeros().contains(sent.helper()))
                        .toList()));
  }

  /**
   * Returns what a scheme's helpers send, in the order of the case.
   *
   * @param kind tells this scheme from all others for the same helpers
   */
  private List<Projection> projections(
      RepairCase repair, String kind, Function<RepairCase, Scheme> scheme) {
    // Sorted, so that the result does not depend on which task came first.
    Supplier<List<Projection>> work =
        () ->
            scheme
                .apply(repair.withHelpers(repair.helpers().stream().sorted().toList()))
                .projections();
    List<Projection> known = new ArrayList<>(projections.get(name(repair, kind), work));
    known.sort(Comparator.comparingInt(each -> repair.helpers().indexOf(each.helper())));
    return known;
  }

  private static List<Object> name(RepairCase repair, String kind) {
    BitSet helpers = new BitSet();
    repair.helpers().forEach(helpers::set);
    return List.of(helpers, repair.lost(), kind, repair.zeros(), repair.weights(), repair.code());
  }
}
