/** Works out what losing a DataNode costs, with and without Spoor. It asks only the NameNode. */
@NullMarked
package io.spoor.hdfs.internal.estimate;

import org.jspecify.annotations.NullMarked;
