/**
 * Carries out the orders of drain and heal on their target, and proves the result. It rebuilds
 * through the package {@code rebuild}.
 */
@NullMarked
package io.spoor.hdfs.internal.copy;

import org.jspecify.annotations.NullMarked;
