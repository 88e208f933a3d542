package io.spoor.internal.policy;

import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Projection;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Route;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A scheme and its routes, by their sizes alone. Building and proving a plan costs far more than
 * weighing one, so only the draft that wins becomes a {@link Choice}.
 *
 * @param candidates the schemes that were weighed, the one to use first
 * @param trees for each phase, the relay to which a helper sends
 * @param hops what the parties send to each other
 */
record Draft(
    RepairCase repair,
    List<Candidate> candidates,
    List<Map<Integer, Integer>> trees,
    List<Hop> hops) {
  static Draft of(
      RepairCase repair,
      Candidate winner,
      List<Candidate> all,
      Routes routes,
      List<Map<Integer, Integer>> trees) {
    List<Candidate> ranked = new ArrayList<>(all);
    ranked.remove(winner);
    ranked.add(0, winner);
    return new Draft(repair, ranked, trees, routes.hops(trees));
  }

  List<Integer> senders() {
    return candidates.get(0).projections().stream().map(Projection::helper).toList();
  }

  /** Returns the mean bits for a byte position, over all hops. */
  double bits() {
    return hops.stream().mapToDouble(Hop::bits).sum();
  }

  /** Returns those of them that pass between racks. */
  double crossBits(Racks racks) {
    return hops.stream().filter(h -> racks.crosses(h.from(), h.to())).mapToDouble(Hop::bits).sum();
  }

  /** Proves the plan. Those of the consulted blocks that send no bits become its spares. */
  Choice build(List<Integer> consulted) {
    Plan plan = Plan.from(repair, candidates.get(0).projections());
    List<Integer> senders = senders();
    List<Integer> spares = consulted.stream().filter(helper -> !senders.contains(helper)).toList();
    return new Choice(plan, Route.of(plan, trees).withWitnesses(spares), candidates);
  }
}
