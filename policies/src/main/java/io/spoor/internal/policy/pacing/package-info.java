/**
 * Decisions that the plugin takes and other programs have no use for. They know nothing of Hadoop,
 * read no clock, and are not API.
 */
@NullMarked
package io.spoor.internal.policy.pacing;

import org.jspecify.annotations.NullMarked;
