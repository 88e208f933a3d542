package io.spoor.internal.policy;

import java.util.List;

/** What one party sends to another in some phase: bits for a byte position, over all phases. */
record Hop(int from, int to, double bits) {

  static double total(List<Hop> hops) {
    return hops.stream().mapToDouble(Hop::bits).sum();
  }
}
