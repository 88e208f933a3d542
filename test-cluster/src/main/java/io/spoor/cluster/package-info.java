/** An HDFS cluster in one process, and the demo on it. None of this belongs on a real cluster. */
@NullMarked
package io.spoor.cluster;

import org.jspecify.annotations.NullMarked;
