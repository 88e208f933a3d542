/** The commands that need no cluster, and show what a code allows: plan, survey and catalogue. */
@NullMarked
package io.spoor.hdfs.internal.cli.plan;

import org.jspecify.annotations.NullMarked;
