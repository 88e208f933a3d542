/**
 * Reads a file whose blocks contradict each other. It changes nothing in HDFS, and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.salvage;

import org.jspecify.annotations.NullMarked;
