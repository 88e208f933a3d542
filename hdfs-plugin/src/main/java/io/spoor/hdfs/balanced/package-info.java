/** Files whose blocks on the DataNodes are a balanced codeword. It touches HDFS as a client. */
@NullMarked
package io.spoor.hdfs.balanced;

import org.jspecify.annotations.NullMarked;
