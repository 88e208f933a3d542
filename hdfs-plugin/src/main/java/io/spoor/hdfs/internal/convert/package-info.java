/**
 * Gives stored files another layout, in place. This package chooses the files and adds up what
 * became of them; {@code job} spreads the work, and {@code swap} replaces one file.
 */
@NullMarked
package io.spoor.hdfs.internal.convert;

import org.jspecify.annotations.NullMarked;
