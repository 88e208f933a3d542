/**
 * The build step that adds classes for Java 8 to the jar. It is compiled apart, and is in no jar.
 */
@NullMarked
package io.spoor.build;

import org.jspecify.annotations.NullMarked;
