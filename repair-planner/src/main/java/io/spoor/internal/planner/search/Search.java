package io.spoor.internal.planner.search;

import io.spoor.internal.codec.Matrix;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;

/** Looks for a cheap scheme by every method that fits the case. */
public final class Search {
  /** Beyond this length the closed forms do well, and a search does not. */
  private static final int MAX_LENGTH = 32;

  /** The search over all spaces keeps improving for long; those held to a subfield settle soon. */
  private static final int LONG_RUN = 160_000;

  private static final int SHORT_RUN = 3000;

  private final Frame frame;
  private final Random random;
  private final Annealer free;
  private Scheme best;

  private Search(RepairCase repair, long seed) {
    frame = new Frame(repair);
    random = new Random(seed ^ frame.shape().key().hashCode());
    free = new Annealer(frame.shape(), 256, 2, random);
    best = frame.toScheme(free.restart(0, 1));
  }

  /** Tells whether a search could find something cheaper than conventional repair. */
  public static boolean applies(RepairCase repair) {
    return repair.weights().isEmpty()
        && repair.helpers().size() > repair.needed()
        && repair.needed() > repair.lost().size()
        && repair.code().length() <= MAX_LENGTH;
  }

  /**
   * Returns the cheapest scheme found, if it beats conventional repair. The same arguments always
   * give the same scheme. An interrupt ends the search early.
   *
   * @param steps the annealing budget; a step takes a microsecond or a few
   */
  public static Optional<Scheme> run(RepairCase repair, long seed, long steps) {
    if (!applies(repair)) {
      return Optional.empty();
    }
    Search search = new Search(repair, seed);
    SubspaceFamily.cheapest(repair).ifPresent(found -> search.polish(search.frame.toValues(found)));
    search.anneal(steps);
    return Optional.of(search.best).filter(scheme -> scheme.bits() < 8 * repair.needed());
  }

  private void anneal(long steps) {
    Shape shape = frame.shape();
    List<Annealer> held = new ArrayList<>();
    for (int scalars : new int[] {4, 16}) {
      held.add(new Annealer(shape, 256, scalars, random));
      if (shape.liesIn(16)) {
        held.add(new Annealer(shape, 16, scalars == 4 ? 4 : 2, random));
      }
    }
    long left = steps;
    for (int round = 0; left > 0 && !Thread.currentThread().isInterrupted(); round++) {
      // Long runs suit long codes and many restarts suit short ones, so the lengths take turns.
      int longRun = (int) Math.min(LONG_RUN, steps / 4) >> (round % 4);
      keep(free.restart(longRun, temperature()));
      left -= longRun;
      for (Annealer annealer : held) {
        Matrix found = annealer.restart(SHORT_RUN, temperature());
        left -= SHORT_RUN;
        if (frame.toScheme(found).bits() <= best.bits() + 1) {
          polish(found);
          left -= SHORT_RUN;
        }
      }
    }
  }

  private double temperature() {
    return 0.25 + 0.15 * random.nextDouble();
  }

  private void polish(Matrix values) {
    keep(free.polish(values, SHORT_RUN, 0.25));
  }

  private void keep(Matrix values) {
    Scheme scheme = frame.toScheme(values);
    if (scheme.bits() < best.bits()) {
      best = scheme;
    }
  }
}
