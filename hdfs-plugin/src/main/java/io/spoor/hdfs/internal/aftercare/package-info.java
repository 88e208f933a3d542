/**
 * The groups that a DataNode's rebuilds have left in need of care: it keeps them on disk, and has
 * them healed.
 */
@NullMarked
package io.spoor.hdfs.internal.aftercare;

import org.jspecify.annotations.NullMarked;
