package io.spoor.hdfs.internal.scrub;

import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.heal.Treatment;
import io.spoor.hdfs.internal.text.Progress;

/** Hears of what a scrub comes upon, as it happens. */
public interface ScrubListener extends Progress {
  /** Hears of a finding of this run. */
  default void found(Finding finding, Ledger.Age age) {}

  default void treated(Treatment.Heal heal, String file) {}

  /** Hears of a trouble that changes no finding. */
  default void warn(String words) {}
}
