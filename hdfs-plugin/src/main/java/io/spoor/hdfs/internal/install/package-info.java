/**
 * Sets this host up for Spoor, and takes that back. It writes only in Hadoop's configuration
 * directory, restarts nothing and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.install;

import org.jspecify.annotations.NullMarked;
