package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Chooses the scheme, the helpers and the route for a case. Safe for many threads. */
public final class RepairPolicy {
  private final Schemes schemes;

  /** Creates a policy on the shipped catalogue alone. */
  public RepairPolicy() {
    schemes = new Schemes(List.of(ShippedCatalogue.get()), repair -> {});
  }

  /** Creates a policy that hands unknown cases to a search, and uses what that has found so far. */
  public RepairPolicy(BackgroundSearch search) {
    schemes = new Schemes(List.of(ShippedCatalogue.get(), search.found()), search::request);
  }

  /**
   * Returns the best verified plan for a goal. It never costs more bits than conventional repair.
   */
  public Choice choose(RepairCase given, Goal goal, Racks racks) {
    return choose(given, goal, racks, Loads.NONE);
  }

  /**
   * The same, given the loads. Under {@link Objective#AUTO} they decide everything. Under the
   * others they decide only which helpers are left out, where some must be.
   */
  public Choice choose(RepairCase given, Goal goal, Racks racks, Loads loads) {
    int allowed = goal.helpersAllowed(given);
    boolean picks = !loads.equals(Loads.NONE) && allowed < given.helpers().size();
    List<Integer> helpers = picks ? loads.leastLoaded(given.helpers()) : given.helpers();
    if (picks) {
      // Objective time takes no notice of racks.
      helpers =
          (goal.objective() == Objective.TIME ? helpers : racks.nearestFirst(helpers))
              .subList(0, allowed);
    }
    RepairCase repair = given.withHelpers(racks.nearestFirst(helpers));
    Draft draft =
        goal.objective() == Objective.TIME ? forTime(repair, goal) : thrifty(repair, goal, racks);

    if (goal.objective() == Objective.AUTO) {
      draft = new LoadBalancer(schemes, given, goal, racks, loads).improve(draft);
    }
    // Two wrong blocks agree if one was rebuilt from the other, so one spare is not enough.
    return draft.build(goal.verify() ? given.helpers() : List.of());
  }

  private Draft forTime(RepairCase repair, Goal goal) {
    List<Candidate> candidates = schemes.candidates(repair, goal.helpersAllowed(repair));
    Routes routes = new Routes(repair, candidates.get(0).projections());
    return Draft.of(
        repair,
        candidates.get(0),
        candidates,
        routes,
        goal.relays() ? routes.relayedInTurn(routes.helpers()) : Routes.DIRECT);
  }

  /** Tries the rebuilder's own rack, and then one more rack at a time. */
  private Draft thrifty(RepairCase repair, Goal goal, Racks racks) {
    List<List<Integer>> away = racks.away(repair.helpers());
    List<Integer> sizes =
        new ArrayList<>(
            List.of(repair.helpers().size() - away.stream().mapToInt(List::size).sum()));
    away.forEach(rack -> sizes.add(sizes.get(sizes.size() - 1) + rack.size()));
    return sizes.stream()
        .filter(size -> size >= repair.needed())
        .flatMap(size -> within(repair, size, goal, racks))
        .min(
            Comparator.<Draft>comparingDouble(draft -> draft.crossBits(racks))
                .thenComparingDouble(Draft::bits))
        .orElseThrow();
  }

  /** Returns the drafts that use only the nearest helpers. */
  private Stream<Draft> within(RepairCase repair, int nearest, Goal goal, Racks racks) {
    RepairCase near = repair.withHelpers(repair.helpers().subList(0, nearest));
    List<Candidate> candidates = schemes.candidates(near, goal.helpersAllowed(near));
    // Within one rack the cheapest wins. Across racks a dearer scheme may keep more at home.
    return candidates.stream()
        .limit(racks.away(near.helpers()).isEmpty() ? 1 : candidates.size())
        .map(
            winner -> {
              Routes routes = new Routes(repair, winner.projections());
              return Draft.of(
                  repair,
                  winner,
                  candidates,
                  routes,
                  goal.relays() ? routes.merged(racks) : Routes.DIRECT);
            });
  }
}
