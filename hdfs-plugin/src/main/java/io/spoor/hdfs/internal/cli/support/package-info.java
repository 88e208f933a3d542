/**
 * What the commands share: their base classes, common options, the console, and the layout of
 * reports.
 */
@NullMarked
package io.spoor.hdfs.internal.cli.support;

import org.jspecify.annotations.NullMarked;
