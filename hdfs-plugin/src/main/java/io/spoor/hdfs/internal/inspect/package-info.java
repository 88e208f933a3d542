/**
 * Asks how a cluster stands, for doctor, status and estimate, and changes live settings. It reads
 * no block, and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.inspect;

import org.jspecify.annotations.NullMarked;
