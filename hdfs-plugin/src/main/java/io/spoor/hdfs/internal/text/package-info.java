/** Values, dates, figures and progress, as people write and read them. It uses no other room. */
@NullMarked
package io.spoor.hdfs.internal.text;

import org.jspecify.annotations.NullMarked;
