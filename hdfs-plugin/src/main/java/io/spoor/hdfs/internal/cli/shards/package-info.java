/** The commands for a file that is kept as shards. */
@NullMarked
package io.spoor.hdfs.internal.cli.shards;

import org.jspecify.annotations.NullMarked;
