/** The helper's side: a port on which this DataNode reads its blocks and streams projections. */
@NullMarked
package io.spoor.hdfs.internal.helper;

import org.jspecify.annotations.NullMarked;
