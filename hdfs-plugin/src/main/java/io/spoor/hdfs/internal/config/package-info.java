/** The settings, the clock, the version, and Hadoop's policies in Spoor's terms. */
@NullMarked
package io.spoor.hdfs.internal.config;

import org.jspecify.annotations.NullMarked;
