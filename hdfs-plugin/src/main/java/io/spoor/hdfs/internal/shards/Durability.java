package io.spoor.hdfs.internal.shards;

/**
 * How an archive lies on HDFS.
 *
 * @param replication the copies of each shard
 * @param nodeLosses how many DataNodes may be lost, whichever they are
 * @param rackLosses the same for racks
 * @param decayed whether another spread over the same cluster would survive more
 * @param moved the shards that this command moved to mend that
 * @param reason why a new archive's shards are replicated, if the user did not ask for it
 */
public record Durability(
    int replication, int nodeLosses, int rackLosses, boolean decayed, int moved, String reason) {}
