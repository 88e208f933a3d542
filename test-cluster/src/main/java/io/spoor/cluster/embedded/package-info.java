/** An HDFS cluster in one process, and what the demo, the benchmarks and the tests do with it. */
@NullMarked
package io.spoor.cluster.embedded;

import org.jspecify.annotations.NullMarked;
