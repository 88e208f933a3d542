/** The commands that only look at a cluster: doctor, status, risk and estimate. */
@NullMarked
package io.spoor.hdfs.internal.cli.inspect;

import org.jspecify.annotations.NullMarked;
