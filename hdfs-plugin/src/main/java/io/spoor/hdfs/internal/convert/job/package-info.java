/** The MapReduce job of convert. No other package of Spoor needs MapReduce. */
@NullMarked
package io.spoor.hdfs.internal.convert.job;

import org.jspecify.annotations.NullMarked;
