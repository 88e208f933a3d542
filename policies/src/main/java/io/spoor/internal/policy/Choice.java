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
 */
public record Choice(Plan plan, Route route, List<Candidate> candidates) {

  /** Returns the helpers that read their blocks. */
  public List<Integer> readers() {
    return route.helpers().subList(0, plan.projections().size());
  }

  /** Tells whether some spares give only their stored checksums. */
  public boolean byChecksums() {
    return route.helpers().size() > plan.projections().size();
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
        byChecksums() ? " and the spares' checksums" : "",
        others.isEmpty() ? "no other scheme fits these helpers" : "no dearer than " + others);
  }
}
