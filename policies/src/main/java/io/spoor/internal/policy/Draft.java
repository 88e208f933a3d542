package io.spoor.internal.policy;

import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A scheme and its routes, by their sizes alone. Building and proving a plan costs far more than
 * weighing one, so only the draft that wins becomes a {@link Choice}.
 *
 * @param candidates the schemes that were weighed, the one to use first
 * @param trees for each phase, the relay to which a helper sends
 * @param hops what the parties send to each other
 * @param witnesses the spares, which send none of the bits
 */
record Draft(
    RepairCase repair,
    List<Candidate> candidates,
    List<Map<Integer, Integer>> trees,
    List<Hop> hops,
    List<Integer> witnesses) {
  /** Returns the draft without a spare that uses one of some candidates. */
  static Draft of(
      RepairCase repair,
      Candidate winner,
      List<Candidate> all,
      Routes routes,
      List<Map<Integer, Integer>> trees) {
    List<Candidate> ranked = new ArrayList<>(all);
    ranked.remove(winner);
    ranked.add(0, winner);
    return new Draft(repair, ranked, trees, routes.hops(trees), List.of());
  }

  /** Returns the helpers that send bits. */
  List<Integer> senders() {
    return candidates.get(0).projections().stream().map(Projection::helper).toList();
  }

  /** Returns this draft with spares from a list, as many as make up a number of helpers. */
  Draft filledUp(int helpers, List<Integer> from) {
    int lacking = helpers - candidates.get(0).projections().size();
    if (lacking <= 0) {
      return this;
    }
    List<Integer> senders = senders();
    return new Draft(
        repair,
        candidates,
        trees,
        hops,
        from.stream().filter(helper -> !senders.contains(helper)).limit(lacking).toList());
  }

  /** Returns the helpers that read their blocks. */
  List<Integer> readers(Goal goal) {
    return goal.checksums()
        ? senders()
        : Stream.concat(senders().stream(), witnesses.stream()).toList();
  }

  /** Returns the mean bits for a byte position, over all hops. */
  double bits() {
    return Hop.total(hops);
  }

  /** Returns those of them that pass between racks. */
  double crossBits(Racks racks) {
    return Hop.total(hops.stream().filter(hop -> racks.crosses(hop.from(), hop.to())).toList());
  }

  Choice build(Goal goal) {
    Plan plan = Plan.from(repair, candidates.get(0).projections());
    Route route = Route.of(plan, trees);
    return witnesses.isEmpty()
        ? new Choice(plan, route, candidates)
        : new Choice(plan, route.withWitnesses(witnesses), candidates, goal.checksums());
  }
}
