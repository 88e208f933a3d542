package io.spoor.internal.policy;

import io.spoor.internal.planner.CooperativeRepair;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.SubspaceScheme;
import io.spoor.internal.planner.search.Catalogue;
import io.spoor.internal.planner.search.Search;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Gathers the schemes that fit a case: conventional, closed-form and catalogued. */
final class Schemes {
  /** Look-ups for one case. Each takes some tens of microseconds. */
  private static final int MAX_LOOKUPS = 80;

  private final List<Catalogue> catalogues;
  private final Consumer<RepairCase> misses;
  private final SchemeCache cache = new SchemeCache();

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
              new Candidate(
                  kind, cache.projections(used, kind, each -> SubspaceScheme.of(each, s))));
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
    Supplier<Optional<Candidate>> best = Optional::empty;
    int least = Integer.MAX_VALUE;
    for (RepairCase repair : cases) {
      String key = cache.key(repair);
      for (Catalogue catalogue : catalogues) {
        int bits = catalogue.bits(key).orElse(Integer.MAX_VALUE);
        if (bits < least) {
          least = bits;
          best =
              () ->
                  Optional.of(
                      new Candidate(
                          "catalogue",
                          cache.projections(
                              repair,
                              "catalogue " + bits,
                              each -> catalogue.find(each).orElseThrow())));
        }
      }
    }
    return best.get();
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
}
