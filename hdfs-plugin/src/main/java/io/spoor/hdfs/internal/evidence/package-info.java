/**
 * Which blocks of a group to trust. It does no I/O; the rebuilder, scrub, heal and salvage share
 * it.
 */
@NullMarked
package io.spoor.hdfs.internal.evidence;

import org.jspecify.annotations.NullMarked;
