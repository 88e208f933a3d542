package io.spoor.hdfs.internal.salvage;

import io.spoor.hdfs.internal.evidence.Hypothesis;
import io.spoor.hdfs.internal.evidence.Witness;
import java.util.Map;
import java.util.function.IntFunction;

/**
 * One way to read a group.
 *
 * @param hypotheses the one to follow in each chunk
 * @param distrusted the copies that say otherwise, each with the reason
 * @param cost how much must have gone wrong for this to be the truth
 */
record GroupReading(
    IntFunction<Hypothesis> hypotheses, Map<Witness, String> distrusted, int cost) {}
