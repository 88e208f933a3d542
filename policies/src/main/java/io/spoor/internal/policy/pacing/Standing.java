package io.spoor.internal.policy.pacing;

import java.util.Comparator;

/**
 * How well a DataNode suits as the next rebuilder. The best sorts first.
 *
 * @param stalled whether it does nothing while others get on
 * @param full whether it has enough to do
 * @param load a measure of how long a new rebuild would wait for it
 */
public record Standing(boolean stalled, boolean full, double load) implements Comparable<Standing> {
  private static final Comparator<Standing> ORDER =
      Comparator.comparing(Standing::stalled)
          .thenComparing(Standing::full)
          .thenComparingDouble(Standing::load);

  @Override
  public int compareTo(Standing other) {
    return ORDER.compare(this, other);
  }
}
