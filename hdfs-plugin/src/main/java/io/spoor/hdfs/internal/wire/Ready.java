package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.util.DataChecksum;

/**
 * A helper's answer to a request.
 *
 * @param checksum how its block is checksummed
 * @param busiest the most pressing work that its DataNode has lately had
 */
public record Ready(DataChecksum checksum, Rank busiest) {}
