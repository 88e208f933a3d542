/**
 * Hadoop's private parts, and what the rest of the plugin knows of them. SpoorBridge and
 * SpoorReader belong here too, though they must lie in Hadoop's package.
 */
@NullMarked
package io.spoor.hdfs.internal.bridge;

import org.jspecify.annotations.NullMarked;
