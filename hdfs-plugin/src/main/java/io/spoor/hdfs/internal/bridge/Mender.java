package io.spoor.hdfs.internal.bridge;

import java.io.IOException;

/** Heals one group from inside a DataNode, as {@code scrub --heal} would. */
public interface Mender {
  /** How the group stands afterwards. */
  enum State {
    /** It is whole and sound, or gone. */
    SETTLED,
    /** It could not be read yet, so another try costs little. */
    WAITING,
    /** It was read, and is not healed. */
    LEFT
  }

  /**
   * What came of a try.
   *
   * @param advice why it is not healed, and what an operator can do; empty if time may mend it
   */
  record Outcome(State state, String advice) {}

  Outcome mend(String pool, long group) throws IOException;
}
