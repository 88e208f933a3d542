/**
 * Finds what is amiss with an installation, and says how to mend it. It changes and prints nothing.
 */
@NullMarked
package io.spoor.hdfs.internal.doctor;

import org.jspecify.annotations.NullMarked;
