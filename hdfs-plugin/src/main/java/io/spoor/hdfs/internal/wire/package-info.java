/** Messages and their bytes, as docs/protocol.md describes them. No I/O. */
@NullMarked
package io.spoor.hdfs.internal.wire;

import org.jspecify.annotations.NullMarked;
