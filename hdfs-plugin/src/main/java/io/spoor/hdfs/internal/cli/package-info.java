/**
 * The {@code spoor} command. Reports go to standard output; progress and errors to standard error.
 */
@NullMarked
package io.spoor.hdfs.internal.cli;

import org.jspecify.annotations.NullMarked;
