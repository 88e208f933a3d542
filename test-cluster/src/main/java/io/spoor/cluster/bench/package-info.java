/** Benchmarks. Each sets Spoor beside a peer in the same run, and reports ratios. */
@NullMarked
package io.spoor.cluster.bench;

import org.jspecify.annotations.NullMarked;
