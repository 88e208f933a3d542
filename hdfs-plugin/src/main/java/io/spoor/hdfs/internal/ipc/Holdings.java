package io.spoor.hdfs.internal.ipc;

import java.util.List;

/** The blocks of one group that a DataNode holds. It does not know its own rack. */
public record Holdings(List<CopyOrder.Peer> blocks) {}
