/** The build step that adds classes for Java 8 to the jar. It leaves itself out of the jar. */
@NullMarked
package io.spoor.hdfs.internal.java8.build;

import org.jspecify.annotations.NullMarked;
