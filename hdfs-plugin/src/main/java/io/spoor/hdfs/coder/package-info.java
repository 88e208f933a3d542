/** Spoor's kernel behind Hadoop's coder interfaces. It touches buffers only. */
@NullMarked
package io.spoor.hdfs.coder;

import org.jspecify.annotations.NullMarked;
