/** One-point algebraic-geometry codes, and the curves they come from. Touches no bytes. */
@NullMarked
package io.spoor.internal.codec.curve;

import org.jspecify.annotations.NullMarked;
