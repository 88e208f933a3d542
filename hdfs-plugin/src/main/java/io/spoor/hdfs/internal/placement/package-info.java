/**
 * The rack rules: where a block of a group may go, and what losses a group then survives. It does
 * no I/O; pacing, drain, heal, risk and shards share it.
 */
@NullMarked
package io.spoor.hdfs.internal.placement;

import org.jspecify.annotations.NullMarked;
