package io.spoor.internal.policy;

import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Step;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Weighs sets of helpers, their schemes and their routes by the loads. */
final class LoadBalancer {
  /** A share of the cost. A plan that sends more bytes must save so much, since less is noise. */
  private static final double WORTHWHILE = 0.02;

  /**
   * A factor on the cost of a plan whose relay changes from chunk to chunk: it needs a connection
   * between every two helpers, and each waits for all others.
   */
  private static final double ROTATING_RELAY_COST = 1.15;

  private final Schemes schemes;
  private final RepairCase repair;
  private final Goal goal;
  private final Racks racks;
  private final Loads loads;

  private final List<Integer> idlest;

  private record Option(Draft draft, double cost) {}

  LoadBalancer(Schemes schemes, RepairCase repair, Goal goal, Racks racks, Loads loads) {
    this.schemes = schemes;
    this.repair = repair;
    this.goal = goal;
    this.racks = racks;
    this.loads = loads;

    idlest = loads.leastLoaded(repair.helpers());
  }

  /** Returns a draft that eases the limit, or else the given one, which sends the fewest bytes. */
  Draft improve(Draft thrifty) {
    double cost = cost(thrifty);
    if (cost == 0) {
      return thrifty;
    }
    List<Option> options = helperSets().flatMap(this::options).toList();
    double enough =
        options.stream().mapToDouble(Option::cost).min().orElseThrow() * (1 + WORTHWHILE);
    if (cost <= enough) {
      return thrifty;
    }
    return options.stream()
        .filter(option -> option.cost <= enough)
        .min(
            Comparator.comparingLong((Option o) -> Math.round(o.draft.bits() / 2))
                .thenComparingDouble(Option::cost))
        .orElseThrow()
        .draft;
  }

  private double cost(Draft draft) {
    return loads.cost(draft.senders(), draft.hops(), racks)
        * (draft.trees().size() > 1 ? ROTATING_RELAY_COST : 1);
  }

  /** Returns, for each number of helpers, the least loaded ones and the nearest ones. */
  private Stream<List<Integer>> helperSets() {
    List<Integer> nearest = racks.nearestFirst(idlest);
    return IntStream.rangeClosed(repair.needed(), goal.helpersAllowed(repair))
        .boxed()
        .flatMap(
            size ->
                Stream.of(racks.nearestFirst(idlest.subList(0, size)), nearest.subList(0, size)))
        .distinct();
  }

  private Stream<Option> options(List<Integer> helpers) {
    List<Candidate> candidates = schemes.candidates(repair.withHelpers(helpers), helpers.size());
    // Across racks, whole blocks from few racks may beat a few bits from all.
    boolean whole = helpers.size() == repair.needed() && loads.uplink().own() > 0;

    return candidates.stream()
        .filter(c -> c.equals(candidates.get(0)) || (whole && c.bits() == 8 * repair.needed()))
        .flatMap(
            winner -> {
              Routes routes = new Routes(repair, winner.projections());
              return layouts(routes)
                  .map(trees -> Draft.of(repair, winner, candidates, routes, trees));
            })
        .map(draft -> new Option(draft, cost(draft)));
  }

  private Stream<List<Map<Integer, Integer>>> layouts(Routes routes) {
    // Relays ease only the way into the rebuilder, or into its rack.
    if (!goal.relays()
        || (racks.away(routes.helpers()).isEmpty()
            && loads
                    .receiving()
                    .getOrDefault(Step.REBUILDER, Load.NONE)
                    .cost(repair.needed(), loads.floor())
                == 0)) {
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
                .map(count -> routes.relayedInTurn(freest.subList(0, count))))
        .flatMap(some -> some)
        .distinct();
  }
}
