/**
 * The NameNode and the DataNodes as a client sees them: walking the namespace, located groups and
 * locks. It changes no block, and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.cluster;

import org.jspecify.annotations.NullMarked;
