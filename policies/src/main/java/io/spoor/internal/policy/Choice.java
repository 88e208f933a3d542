package io.spoor.internal.policy;

import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.Route;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * The policy's answer for one case.
 *
 * @param candidates the schemes that were weighed for the chosen helpers, the winner first
 * @param byChecksums whether the route's witnesses are spares that give only stored checksums
 */
public record Choice(Plan plan, Route route, List<Candidate> candidates, boolean byChecksums) {
  /** Copies the list. */
  public Choice {
    candidates = List.copyOf(candidates);
  }

  /** Creates a choice in which every helper reads its block. */
  public Choice(Plan plan, Route route, List<Candidate> candidates) {
    this(plan, route, candidates, false);
  }

  /** Returns the helpers that read their blocks. */
  public List<Integer> readers() {
    return byChecksums ? route.helpers().subList(0, plan.projections().size()) : route.helpers();
  }

  /** Returns this choice with the stored checksums of all sources that send none of the bits. */
  Choice consulting(List<Integer> sources) {
    List<Integer> unheard =
        sources.stream().filter(source -> !route.helpers().contains(source)).toList();
    return unheard.isEmpty()
        ? this
        : new Choice(plan, route.withWitnesses(unheard), candidates, true);
  }

  /** Tells whether more blocks are heard from than repair needs, so that a wrong one shows. */
  public boolean hasSpare() {
    return route.helpers().size() > plan.repair().needed();
  }

  /** Returns the choice and its reason, for one line of a log. */
  public String describe() {
    String others =
        candidates.stream()
            .skip(1)
            .map(c -> c.source() + " " + c.bits())
            .collect(Collectors.joining(", "));
    return String.format(
        Locale.ROOT,
        "d=%d, %s%s, %s bits from %d helpers%s (%s)",
        plan.repair().helpers().size(),
        candidates.get(0).source(),
        route.isRelayed() ? " relayed" : "",
        route.isRelayed() ? String.format(Locale.ROOT, "%.1f", route.bits()) : plan.bits(),
        readers().size(),
        byChecksums ? " and the spares' checksums" : "",
        others.isEmpty() ? "no other scheme fits these helpers" : "no dearer than " + others);
  }
}
