/**
 * A file kept as n shards and a manifest, on any Hadoop file system. It knows nothing of DataNodes.
 * docs/formats.md gives the format.
 */
@NullMarked
package io.spoor.hdfs.internal.shards;

import org.jspecify.annotations.NullMarked;
