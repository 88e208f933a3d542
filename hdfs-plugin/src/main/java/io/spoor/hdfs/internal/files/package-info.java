/** Files on any Hadoop file system, written so that none is ever seen in part. */
@NullMarked
package io.spoor.hdfs.internal.files;

import org.jspecify.annotations.NullMarked;
