/** The demo, and the entry point of the benchmarks. None of this belongs on a real cluster. */
@NullMarked
package io.spoor.cluster;

import org.jspecify.annotations.NullMarked;
