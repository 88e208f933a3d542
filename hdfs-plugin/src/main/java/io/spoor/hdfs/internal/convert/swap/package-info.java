/**
 * Replaces one file by a checked copy, and clears up after a copy that was given up. It changes
 * nothing of a user but by one rename, and the lease and time that go with that.
 */
@NullMarked
package io.spoor.hdfs.internal.convert.swap;

import org.jspecify.annotations.NullMarked;
