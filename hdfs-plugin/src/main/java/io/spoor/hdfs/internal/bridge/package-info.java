/** What the bridge in Hadoop's package and the rest of the plugin know of each other. */
@NullMarked
package io.spoor.hdfs.internal.bridge;

import org.jspecify.annotations.NullMarked;
