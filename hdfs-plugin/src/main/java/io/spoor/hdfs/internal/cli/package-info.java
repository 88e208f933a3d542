/**
 * Parses commands and prints results: reports to standard output, progress and errors to standard
 * error.
 */
@NullMarked
package io.spoor.hdfs.internal.cli;

import org.jspecify.annotations.NullMarked;
