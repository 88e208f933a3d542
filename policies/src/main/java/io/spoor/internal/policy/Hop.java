package io.spoor.internal.policy;

/** What one party sends to another in some phase: bits for a byte position, over all phases. */
record Hop(int from, int to, double bits) {}
