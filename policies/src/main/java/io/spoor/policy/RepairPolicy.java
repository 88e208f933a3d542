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
    Choice plain =
        goal.objective() == Objective.TIME ? forTime(repair, goal) : thrifty(repair, goal, racks);
    Choice choice =
        goal.verify() ? withWitness(plain, goal, loads.leastLoaded(given.helpers())) : plain;
    return goal.objective() == Objective.AUTO
        ? new LoadBalancer(schemes, given, goal, racks, loads).improve(choice)
        : choice;
  }

  private Choice forTime(RepairCase repair, Goal goal) {
    List<Candidate> candidates = schemes.candidates(repair, goal.helpersAllowed(repair));
    Plan plan = Plan.from(repair, candidates.get(0).projections());
    Routes routes = new Routes(repair, plan.projections());
    return new Choice(
        plan,
        Route.of(plan, goal.relays() ? routes.relayedInTurn(routes.helpers()) : Routes.DIRECT),
        candidates);
  }

  /** Tries the rebuilder's own rack, and then one more rack at a time. */
  private Choice thrifty(RepairCase repair, Goal goal, Racks racks) {
    List<List<Integer>> away = racks.away(repair.helpers());
    List<Integer> sizes =
        new ArrayList<>(
            List.of(repair.helpers().size() - away.stream().mapToInt(List::size).sum()));
    away.forEach(rack -> sizes.add(sizes.get(sizes.size() - 1) + rack.size()));
    return sizes.stream()
        .filter(size -> size >= repair.needed())
        .flatMap(size -> within(repair, size, goal, racks))
        .min(
            Comparator.<Choice>comparingDouble(c -> racks.crossBits(c.route()))
                .thenComparingDouble(c -> c.route().bits()))
        .orElseThrow();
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
                  Route.of(
                      plan,
                      goal.relays()
                          ? new Routes(repair, plan.projections()).merged(racks)
                          : Routes.DIRECT),
                  Stream.concat(Stream.of(winner), candidates.stream()).distinct().toList());
            });
  }

  /** A cap on the blocks to read does not hold for a spare that reads only its checksums. */
  private static Choice withWitness(Choice choice, Goal goal, List<Integer> all) {
    RepairCase repair = choice.plan().repair();
    if (choice.hasSpare()
        || (!goal.checksums() && goal.helpersAllowed(repair) == repair.needed())) {
      return choice;
    }
    List<Integer> witness =
        (goal.checksums() ? all : repair.helpers())
            .stream().filter(h -> !choice.route().helpers().contains(h)).limit(1).toList();
    return new Choice(
        choice.plan(),
        choice.route().withWitnesses(witness),
        choice.candidates(),
        goal.checksums() && !witness.isEmpty());
  }
}
