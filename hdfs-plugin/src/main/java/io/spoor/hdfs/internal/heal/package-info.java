/** Replaces the wrong blocks of one group, and records what came of that. It prints nothing. */
@NullMarked
package io.spoor.hdfs.internal.heal;

import org.jspecify.annotations.NullMarked;
