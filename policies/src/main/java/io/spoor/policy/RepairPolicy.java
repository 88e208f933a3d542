package io.spoor.policy;

import io.spoor.planner.Plan;
import io.spoor.planner.RepairCase;
import io.spoor.planner.Route;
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
    // Helpers in the rebuilder's rack come first, then whole racks, the fullest first.
    List<List<Integer>> away = racks.away(given.helpers());
    List<Integer> near = new ArrayList<>(given.helpers());
    away.forEach(near::removeAll);
    List<Integer> sizes = new ArrayList<>(List.of(near.size()));
    for (List<Integer> rack : away) {
      near.addAll(rack);
      sizes.add(near.size());
    }
    RepairCase repair = given.withHelpers(near);

    Choice choice;
    if (goal.objective() == Objective.TIME) {
      List<Candidate> candidates = schemes.candidates(repair, goal.helpersAllowed(repair));
      Plan plan = Plan.from(repair, candidates.get(0).projections());
      choice =
          new Choice(plan, goal.relays() ? Routes.dealt(plan) : Route.direct(plan), candidates);
    } else {
      choice =
          sizes.stream()
              .filter(size -> size >= repair.needed())
              .flatMap(size -> within(repair, size, goal, racks))
              .min(
                  Comparator.<Choice>comparingDouble(c -> racks.crossBits(c.route()))
                      .thenComparingDouble(c -> c.route().bits()))
              .orElseThrow();
    }
    return goal.verify() ? withWitness(choice, goal) : choice;
  }

  /** Returns the choices that use only the nearest helpers. */
  private Stream<Choice> within(RepairCase repair, int nearest, Goal goal, Racks racks) {
    RepairCase near = repair.withHelpers(repair.helpers().subList(0, nearest));
    List<Candidate> candidates = schemes.candidates(near, goal.helpersAllowed(near));
    // Within one rack the cheapest wins. Across racks a dearer scheme may keep more at home.
    return candidates.stream()
        .limit(racks.away(near.helpers()).isEmpty() ? 1 : candidates.size())
        .map(
            winner -> {
              Plan plan = Plan.from(repair, winner.projections());
              return new Choice(
                  plan,
                  goal.relays() ? Routes.merged(plan, racks) : Route.direct(plan),
                  Stream.concat(Stream.of(winner), candidates.stream()).distinct().toList());
            });
  }

  private static Choice withWitness(Choice choice, Goal goal) {
    RepairCase repair = choice.plan().repair();
    if (choice.hasSpare() || goal.helpersAllowed(repair) == repair.needed()) {
      return choice;
    }
    List<Integer> witness =
        repair.helpers().stream()
            .filter(h -> !choice.route().helpers().contains(h))
            .limit(1)
            .toList();
    return new Choice(choice.plan(), choice.route().withWitnesses(witness), choice.candidates());
  }
}
