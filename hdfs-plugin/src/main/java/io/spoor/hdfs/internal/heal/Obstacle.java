package io.spoor.hdfs.internal.heal;

import io.spoor.hdfs.internal.damage.Finding;
import io.spoor.hdfs.internal.move.MoveOutcome;

/** What keeps a block from being healed. Its message ends with the operator's next step. */
final class Obstacle extends Exception {
  static final String AGAIN = "run 'spoor scrub --heal' on the file again";
  private static final long serialVersionUID = 1;

  final Remedy remedy;

  enum Remedy {
    /** Heal itself waits, and tries again. */
    PATIENCE,
    /** The operator mends something, and heals again. */
    ANOTHER_RUN,
    /** Heal refuses, and 'status' sends the operator to salvage. */
    SALVAGE
  }

  Obstacle(Remedy remedy, String why, String next) {
    super(why + "; " + next);
    this.remedy = remedy;
  }

  static Obstacle again(String why) {
    return new Obstacle(Remedy.ANOTHER_RUN, why, AGAIN);
  }

  static Obstacle of(MoveOutcome outcome) {
    String why = outcome.describe();
    return switch (outcome.reason()) {
      case TOO_FEW_NODES ->
          new Obstacle(
              Remedy.SALVAGE, why, "a further DataNode is needed: add one, or " + Finding.SALVAGE);
      case BUSY -> new Obstacle(Remedy.PATIENCE, why, "wait until the recovery ends, and " + AGAIN);
      default ->
          new Obstacle(Remedy.ANOTHER_RUN, why, "mend what 'spoor doctor' finds, and " + AGAIN);
    };
  }
}
