/**
 * How far a DataNode's rebuilds give way to more pressing work. The window itself is in policies.
 */
@NullMarked
package io.spoor.hdfs.internal.courtesy;

import org.jspecify.annotations.NullMarked;
