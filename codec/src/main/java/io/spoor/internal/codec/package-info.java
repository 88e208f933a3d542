/** Finite fields, matrices and linear codes. Pure algebra: no bytes, no I/O, no Hadoop. */
@NullMarked
package io.spoor.internal.codec;

import org.jspecify.annotations.NullMarked;
