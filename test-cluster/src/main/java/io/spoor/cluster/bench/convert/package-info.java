/** What the benchmark of convert runs. */
@NullMarked
package io.spoor.cluster.bench.convert;

import org.jspecify.annotations.NullMarked;
