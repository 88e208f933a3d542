/**
 * Chooses how to repair, from the helpers at hand, the block lengths, the racks and the objective.
 * It reads the shipped catalogue, and knows nothing of Hadoop.
 */
@NullMarked
package io.spoor.internal.policy;

import org.jspecify.annotations.NullMarked;
