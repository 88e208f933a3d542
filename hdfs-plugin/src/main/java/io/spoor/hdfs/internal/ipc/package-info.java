/** Finds other DataNodes' ports, and calls their plugins over Hadoop's IPC. */
@NullMarked
package io.spoor.hdfs.internal.ipc;

import org.jspecify.annotations.NullMarked;
