/**
 * Objective {@code auto}: measurements go in, and plans come out. It does no I/O, and its clock and
 * its seed are given, so a simulator can drive the very code that a DataNode runs.
 */
@NullMarked
package io.spoor.internal.policy.auto;

import org.jspecify.annotations.NullMarked;
