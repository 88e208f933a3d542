/**
 * Has a block rebuilt on another DataNode: chooses the target, gives the order, and learns the
 * outcome. Drain and heal share it; the package {@code copy} carries the orders out.
 */
@NullMarked
package io.spoor.hdfs.internal.move;

import org.jspecify.annotations.NullMarked;
