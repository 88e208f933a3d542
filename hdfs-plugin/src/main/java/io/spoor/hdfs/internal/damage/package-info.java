/**
 * What scrub, heal and salvage share: the check of one stored group, and the places that keep what
 * is known of damage.
 */
@NullMarked
package io.spoor.hdfs.internal.damage;

import org.jspecify.annotations.NullMarked;
