/** Shared by Spoor's modules, and not for other programs. */
@NullMarked
package io.spoor.codec.internal;

import org.jspecify.annotations.NullMarked;
