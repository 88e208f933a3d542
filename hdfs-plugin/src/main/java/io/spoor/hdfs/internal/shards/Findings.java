package io.spoor.hdfs.internal.shards;

import io.spoor.hdfs.internal.shards.format.Geometry;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What a command found.
 *
 * @param located the shards in which the list decoder found a wrong cell
 * @param manifestRebuilt whether a repair had to write the manifest anew
 * @param warnings what a person should know beside that
 */
public record Findings(
    Geometry geometry,
    Map<Integer, Fault> faults,
    boolean recoverable,
    List<Integer> located,
    Drawn drawn,
    boolean manifestRebuilt,
    Optional<Durability> durability,
    List<String> warnings) {
  /**
   * What a repair took from the other shards.
   *
   * @param bits the plan's bits from each shard, for each byte of a shard
   * @param movedBytes what this process really received or read
   * @param unreachable shards that it could not read, and did not rebuild
   */
  public record Drawn(Map<Integer, Double> bits, long movedBytes, List<Integer> unreachable) {
    static final Drawn NOTHING = new Drawn(Map.of(), 0, List.of());

    Drawn plus(long bytes) {
      return new Drawn(bits, movedBytes + bytes, unreachable);
    }
  }

  static Findings of(
      Geometry geometry,
      Map<Integer, Fault> faults,
      boolean recoverable,
      List<Integer> located,
      Drawn drawn) {
    return new Findings(
        geometry, faults, recoverable, located, drawn, false, Optional.empty(), List.of());
  }

  Findings with(Optional<Durability> now, boolean rebuilt) {
    return new Findings(geometry, faults, recoverable, located, drawn, rebuilt, now, warnings);
  }

  /** Adds a warning, and the bytes of an attempt that was given up. */
  Findings after(String warning, long wastedBytes) {
    return new Findings(
        geometry,
        faults,
        recoverable,
        located,
        drawn.plus(wastedBytes),
        manifestRebuilt,
        durability,
        Stream.concat(warnings.stream(), Stream.of(warning)).toList());
  }
}
