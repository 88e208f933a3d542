/**
 * The files of an archive, and how they are coded and written. docs/formats.md gives the format.
 */
@NullMarked
package io.spoor.hdfs.internal.shards.format;

import org.jspecify.annotations.NullMarked;
