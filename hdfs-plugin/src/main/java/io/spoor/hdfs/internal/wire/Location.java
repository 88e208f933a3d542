package io.spoor.hdfs.internal.wire;

import java.util.List;

/**
 * Where a DataNode serves projections.
 *
 * @param versions the versions of the wire protocol that it speaks there
 */
public record Location(int port, List<Integer> versions) {}
