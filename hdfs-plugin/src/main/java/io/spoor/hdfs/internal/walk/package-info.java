/** Goes over the files of a name service, or over the blocks of a DataNode. It only reads. */
@NullMarked
package io.spoor.hdfs.internal.walk;

import org.jspecify.annotations.NullMarked;
