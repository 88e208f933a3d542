/**
 * Asks how a cluster and its recovery stand. It walks no files, reads no block, and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.status;

import org.jspecify.annotations.NullMarked;
