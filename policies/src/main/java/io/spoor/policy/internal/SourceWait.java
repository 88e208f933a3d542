package io.spoor.policy.internal;

/**
 * Decides whether a group waits until all its holders can be sources. Waiting keeps the saving and
 * the verification, but a holder may stay busy for hours, so patience runs out. It comes back as
 * fast, in rounds without a busy holder.
 */
public final class SourceWait {
  /** The rounds to wait, if the order would still have a source to verify with. */
  private static final int WITH_SPARE = 10;

  /** The rounds to wait otherwise: five minutes, by default. */
  private static final int WITHOUT_SPARE = 100;

  private int waited;
  private boolean metBusy;

  /** Starts with all its patience. */
  public SourceWait() {}

  /** Notes that rounds have passed. */
  public void advance(long rounds) {
    long calm = rounds - (metBusy ? 1 : 0);
    waited = (int) Math.max(0, Math.min(WITHOUT_SPARE, waited + (metBusy ? 1 : 0)) - calm);
    metBusy = false;
  }

  /** Tells whether a group with this many busy holders should wait. */
  public boolean holds(Need need, int busy) {
    if (busy == 0 || need.kind() == Need.Kind.NO_SPARE || need.kind() == Need.Kind.MAYBE_COPY) {
      return false;
    }
    metBusy = true;
    return waited < (busy < need.spare() ? WITH_SPARE : WITHOUT_SPARE);
  }
}
