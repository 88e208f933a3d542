/** The plugin's settings and metrics, and Hadoop's policies in Spoor's terms. No I/O. */
@NullMarked
package io.spoor.hdfs.internal.config;

import org.jspecify.annotations.NullMarked;
