/** Finds schemes by search, and keeps them in a catalogue. Deterministic for a seed; no I/O. */
@NullMarked
package io.spoor.internal.planner.search;

import org.jspecify.annotations.NullMarked;
