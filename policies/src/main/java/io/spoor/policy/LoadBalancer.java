package io.spoor.policy;

import io.spoor.planner.Plan;
import io.spoor.planner.RepairCase;
import io.spoor.planner.Route;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Objective {@code auto}: weighs sets of helpers, their schemes and their routes by the loads. */
final class LoadBalancer {
  /** A plan that sends more bytes must save this share of the cost. */
  private static final double WORTHWHILE = 0.02;

  /**
   * A plan whose relay changes from chunk to chunk costs this much more than its bytes say: it
   * needs a connection between every two helpers, and each waits for all others.
   */
  private static final double ROTATING_RELAY_COST = 1.15;

  private final Schemes schemes;
  private final RepairCase repair;
  private final Goal goal;
  private final Racks racks;
  private final Loads loads;

  /**
   * The fewest blocks to read. To verify without stored checksums takes one more than to repair.
   */
  private final int fewest;

  private final List<Integer> idlest;

  private record Option(
      List<Candidate> candidates,
      List<Map<Integer, Integer>> trees,
      List<Integer> witnesses,
      double cost,
      double bits) {}

  LoadBalancer(Schemes schemes, RepairCase repair, Goal goal, Racks racks, Loads loads) {
    this.schemes = schemes;
    this.repair = repair;
    this.goal = goal;
    this.racks = racks;
    this.loads = loads;
    fewest =
        Math.min(
            goal.helpersAllowed(repair),
            repair.needed() + (goal.verify() && !goal.checksums() ? 1 : 0));
    idlest = loads.leastLoaded(repair.helpers());
  }

  /** Returns a choice that eases the limit, or else the given one, which sends the fewest bytes. */
  Choice improve(Choice thrifty) {
    double cost = loads.cost(thrifty.readers(), Hop.of(thrifty.route()), racks);
    if (cost == 0) {
      return thrifty;
    }
    List<Option> options = helperSets().flatMap(this::options).toList();
    double enough =
        options.stream().mapToDouble(Option::cost).min().orElseThrow() * (1 + WORTHWHILE);
    if (cost <= enough) {
      return thrifty;
    }
    Option best =
        options.stream()
            .filter(option -> option.cost <= enough)
            .min(
                Comparator.comparingLong((Option o) -> Math.round(o.bits / 2))
                    .thenComparingDouble(Option::cost))
            .orElseThrow();
    Plan plan = Plan.from(repair, best.candidates.get(0).projections());
    return new Choice(
        plan,
        Route.of(plan, best.trees).withWitnesses(best.witnesses),
        best.candidates,
        goal.checksums() && !best.witnesses.isEmpty());
  }

  /** Returns, for each number of helpers, the least loaded ones and the nearest ones. */
  private Stream<List<Integer>> helperSets() {
    List<Integer> nearest = racks.nearestFirst(idlest);
    return IntStream.rangeClosed(fewest, goal.helpersAllowed(repair))
        .boxed()
        .flatMap(
            size ->
                Stream.of(racks.nearestFirst(idlest.subList(0, size)), nearest.subList(0, size)))
        .distinct();
  }

  private Stream<Option> options(List<Integer> helpers) {
    List<Candidate> candidates = schemes.candidates(repair.withHelpers(helpers), helpers.size());
    // Across racks, whole blocks from few racks may beat a few bits from all.
    boolean whole = helpers.size() == fewest && loads.uplink().own() > 0;
    return candidates.stream()
        .filter(c -> c.equals(candidates.get(0)) || (whole && c.bits() == 8 * repair.needed()))
        .flatMap(
            winner -> {
              Routes routes = new Routes(repair, winner.projections());
              List<Integer> witnesses = witnesses(routes.helpers(), helpers);
              List<Integer> readers =
                  goal.checksums()
                      ? routes.helpers()
                      : Stream.concat(routes.helpers().stream(), witnesses.stream()).toList();
              List<Candidate> ranked =
                  Stream.concat(Stream.of(winner), candidates.stream()).distinct().toList();
              return layouts(routes)
                  .map(
                      trees -> {
                        List<Hop> hops = routes.hops(trees);
                        return new Option(
                            ranked,
                            trees,
                            witnesses,
                            loads.cost(readers, hops, racks)
                                * (trees.size() > 1 ? ROTATING_RELAY_COST : 1),
                            Hop.total(hops));
                      });
            });
  }

  /** Returns the spare that a scheme needs to be verified, if it needs one and there is one. */
  private List<Integer> witnesses(List<Integer> senders, List<Integer> helpers) {
    int wanted = goal.verifiesByChecksums() ? repair.needed() + 1 : fewest;
    return (goal.checksums() ? idlest : helpers)
        .stream()
            .filter(helper -> !senders.contains(helper))
            .limit(Math.max(0, wanted - senders.size()))
            .toList();
  }

  private Stream<List<Map<Integer, Integer>>> layouts(Routes routes) {
    if (!goal.relays()) {
      return Stream.of(Routes.DIRECT);
    }
    List<Integer> freest =
        routes.helpers().stream()
            .sorted(
                Comparator.comparingDouble(
                    h -> loads.receiving().getOrDefault(h, Load.NONE).cost(1, 0)))
            .toList();
    List<List<Integer>> away = racks.away(routes.helpers());
    return Stream.of(
            Stream.of(routes.merged(racks)),
            away.stream().map(rack -> routes.chained(racks, rack)),
            Stream.of(freest.size(), (freest.size() + 1) / 2)
                .filter(count -> loads.turns())
                .map(count -> routes.relayedInTurn(freest.subList(0, count))))
        .flatMap(some -> some)
        .distinct();
  }
}
