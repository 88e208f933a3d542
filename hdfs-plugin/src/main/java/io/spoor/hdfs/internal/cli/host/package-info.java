/** The commands that set a host up, and take that back. */
@NullMarked
package io.spoor.hdfs.internal.cli.host;

import org.jspecify.annotations.NullMarked;
