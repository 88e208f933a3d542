/** Walks the namespace, and tells how close the data is to being lost. It reads no block. */
@NullMarked
package io.spoor.hdfs.internal.risk;

import org.jspecify.annotations.NullMarked;
