/** What an operator runs against a cluster from outside. It returns results, and prints nothing. */
@NullMarked
package io.spoor.hdfs.internal.admin;

import org.jspecify.annotations.NullMarked;
