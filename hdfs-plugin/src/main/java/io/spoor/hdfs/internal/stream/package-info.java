/** Moves chunks between helpers and rebuilders. It touches sockets, but no disk. */
@NullMarked
package io.spoor.hdfs.internal.stream;

import org.jspecify.annotations.NullMarked;
