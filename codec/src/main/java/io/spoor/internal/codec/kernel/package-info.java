/**
 * Applies 8x8 bit matrices to ranges of bytes, in C or in plain Java. Encoding, decoding,
 * projecting and combining are all this one operation. The only I/O is loading the native library.
 */
@NullMarked
package io.spoor.internal.codec.kernel;

import org.jspecify.annotations.NullMarked;
