/** Puts the helper and the rebuilder together in one DataNode, and answers on its IPC port. */
@NullMarked
package io.spoor.hdfs.internal.node;

import org.jspecify.annotations.NullMarked;
