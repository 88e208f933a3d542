package io.spoor.internal.policy.auto;

/** Where a helper's time went in one flow, apart from waiting for other parties. */
public record WorkReport(long diskNanos, long computeNanos) {
  public WorkReport {
    if ((diskNanos | computeNanos | (diskNanos + computeNanos)) < 0) {
      throw new IllegalArgumentException("a time is out of range");
    }
  }
}
