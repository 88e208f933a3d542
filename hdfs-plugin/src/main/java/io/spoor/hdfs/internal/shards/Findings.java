package io.spoor.hdfs.internal.shards;

import java.util.List;
import java.util.Map;

/**
 * What a command found.
 *
 * @param located the shards in which the list decoder found a wrong cell
 * @param bits what a repair drew from each shard, for each byte of a shard
 * @param manifestRebuilt whether a repair had to write the manifest anew
 */
public record Findings(
    Geometry geometry,
    Map<Integer, Fault> faults,
    boolean recoverable,
    List<Integer> located,
    Map<Integer, Double> bits,
    boolean manifestRebuilt) {}
