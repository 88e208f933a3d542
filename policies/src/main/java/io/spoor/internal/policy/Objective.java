package io.spoor.internal.policy;

import java.util.Arrays;
import java.util.Locale;

/** What repair minimises. Under each, it moves no more bytes than stock. */
public enum Objective {
  /** Bytes between racks first, then all bytes. */
  TRAFFIC,

  /** The load on the busiest link, by letting the helpers share the rebuilding. */
  TIME,

  /**
   * Blocks read. That is k, so no bits are saved within a rack. Only stored checksums can verify.
   */
  DISK,

  /** Whatever is the limit, by measured loads. Where nothing is, the same as {@link #TRAFFIC}. */
  AUTO;

  /** Reads a name in any letter case. */
  public static Objective parse(String name) {
    return Arrays.stream(values())
        .filter(objective -> objective.name().equalsIgnoreCase(name.strip()))
        .findAny()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "unknown objective '" + name + "': use auto, traffic, time or disk"));
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
