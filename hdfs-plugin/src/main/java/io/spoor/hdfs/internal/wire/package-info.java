/**
 * What DataNodes say to each other, and the executor that both helpers and rebuilders run. It
 * touches sockets, but no disk. docs/protocol.md describes the bytes.
 */
@NullMarked
package io.spoor.hdfs.internal.wire;

import org.jspecify.annotations.NullMarked;
