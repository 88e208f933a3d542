/**
 * A file kept as n shards and a manifest, on any Hadoop file system. On HDFS it also spreads the
 * shards over the DataNodes, and has those compute projections for a repair.
 */
@NullMarked
package io.spoor.hdfs.internal.shards;

import org.jspecify.annotations.NullMarked;
