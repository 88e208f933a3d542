package io.spoor.internal.policy;

import io.spoor.internal.planner.Projection;
import java.util.List;

/**
 * One scheme that the policy weighed.
 *
 * @param source {@code conventional}, {@code subspace s=N}, {@code cooperative} or {@code
 *     catalogue}
 * @param projections what its helpers send
 */
public record Candidate(String source, List<Projection> projections) {

  /** Returns the bits that all helpers send for one byte position. */
  public int bits() {
    return projections.stream().mapToInt(Projection::bits).sum();
  }
}
