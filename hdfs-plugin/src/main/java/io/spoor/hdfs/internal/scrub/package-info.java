/**
 * Finds blocks that are silently wrong, and replaces them. It returns results, and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.scrub;

import org.jspecify.annotations.NullMarked;
