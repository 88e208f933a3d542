package io.spoor.hdfs.internal.heal;

import com.google.gson.annotations.SerializedName;
import io.spoor.hdfs.internal.damage.GroupCheck;
import java.util.List;

/**
 * How a group was found, and what heal has made of it.
 *
 * @param refused whether heal has left a block that only salvage can deal with
 */
public record Treatment(GroupCheck check, List<Heal> heals, boolean refused) {
  /**
   * What became of a wrong block.
   *
   * @param detail where its copy is, or why it was left and what to do
   */
  public record Heal(String file, String block, int index, Outcome outcome, String detail) {
    public Heal in(String path) {
      return new Heal(path, block, index, outcome, detail);
    }
  }

  /** Reports and stored states have these names. */
  public enum Outcome {
    @SerializedName("healed")
    HEALED,
    @SerializedName("wouldHeal")
    WOULD_HEAL,
    @SerializedName("left")
    LEFT
  }

  /** Tells whether the group was whole and sound, or is now. */
  public boolean isSound() {
    return heals.isEmpty()
        ? check.findings().isEmpty()
        : heals.stream().allMatch(heal -> heal.outcome == Outcome.HEALED);
  }
}
