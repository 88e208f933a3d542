/**
 * The commands that find wrong blocks, and deal with them: scrub, quarantine, salvage, restore and
 * accept.
 */
@NullMarked
package io.spoor.hdfs.internal.cli.scrub;

import org.jspecify.annotations.NullMarked;
