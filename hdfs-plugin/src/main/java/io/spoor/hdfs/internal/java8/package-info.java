/**
 * What Java 8 lacks of the JDK that Spoor uses. No source calls these classes: the build redirects
 * the jar's copies for Java 8 and 11 to them. They may touch the JDK of Java 8 alone.
 */
@NullMarked
package io.spoor.hdfs.internal.java8;

import org.jspecify.annotations.NullMarked;
