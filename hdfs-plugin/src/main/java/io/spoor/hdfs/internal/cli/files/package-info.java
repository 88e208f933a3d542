/** The commands that store a file in another layout, or read it back: put and get. */
@NullMarked
package io.spoor.hdfs.internal.cli.files;

import org.jspecify.annotations.NullMarked;
