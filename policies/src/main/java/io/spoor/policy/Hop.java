package io.spoor.policy;

import io.spoor.planner.Route;
import io.spoor.planner.Step;
import java.util.ArrayList;
import java.util.List;

/** What one party sends to another in some phase: bits for a byte position, over all phases. */
record Hop(int from, int to, double bits) {
  static List<Hop> of(Route route) {
    List<Hop> hops = new ArrayList<>();
    for (int helper : route.helpers()) {
      List<Step> steps = route.steps(helper);
      steps.forEach(
          step ->
              hops.add(
                  new Hop(
                      helper,
                      step.output().party(),
                      (double) step.output().totalBits() / steps.size())));
    }
    return hops;
  }

  static double total(List<Hop> hops) {
    return hops.stream().mapToDouble(Hop::bits).sum();
  }
}
