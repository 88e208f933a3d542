/** The rebuilder's side: from an order to verified bytes, whatever the helpers do. */
@NullMarked
package io.spoor.hdfs.internal.rebuild;

import org.jspecify.annotations.NullMarked;
