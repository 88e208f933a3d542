/** Folded Reed-Solomon codes and their list decoder. Works on single words, not on buffers. */
@NullMarked
package io.spoor.internal.codec.folded;

import org.jspecify.annotations.NullMarked;
