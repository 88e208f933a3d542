/** Empties leaving DataNodes by moving their blocks. It returns results, and prints nothing. */
@NullMarked
package io.spoor.hdfs.internal.drain;

import org.jspecify.annotations.NullMarked;
