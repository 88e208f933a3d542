package io.spoor.hdfs.internal.wire;

import java.util.List;

/**
 * The answer to a {@link PrintRequest}.
 *
 * @param values the fingerprint of each chunk
 * @param beside the other blocks of the group that the DataNode holds, as far as it can tell
 */
@SuppressWarnings("ArrayRecordComponent") // Answers are never compared.
public record PrintAnswer(long[] values, List<Integer> beside) {}
