/** The commands that act on DataNodes: set and drain. */
@NullMarked
package io.spoor.hdfs.internal.cli.admin;

import org.jspecify.annotations.NullMarked;
