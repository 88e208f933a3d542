/**
 * From a code, its lost blocks and its helpers to a plan that is proven against the code's
 * generator matrix. Algebra only: no I/O, no Hadoop.
 */
@NullMarked
package io.spoor.internal.planner;

import org.jspecify.annotations.NullMarked;
