/** What a DataNode counts, and what has gone wrong with the plugin itself. */
@NullMarked
package io.spoor.hdfs.internal.metrics;

import org.jspecify.annotations.NullMarked;
