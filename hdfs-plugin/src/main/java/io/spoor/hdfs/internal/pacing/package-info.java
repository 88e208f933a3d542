/**
 * The NameNode's part: gives each rebuild to a DataNode that can start it soon. It runs on the
 * NameNode's redundancy thread, does no I/O, and uses nothing of what runs in a DataNode.
 */
@NullMarked
package io.spoor.hdfs.internal.pacing;

import org.jspecify.annotations.NullMarked;
