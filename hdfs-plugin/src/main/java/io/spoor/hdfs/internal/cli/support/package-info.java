/**
 * What only serves to parse and print: options that commands share, the console, and the layout of
 * reports.
 */
@NullMarked
package io.spoor.hdfs.internal.cli.support;

import org.jspecify.annotations.NullMarked;
