package io.spoor.internal.policy.auto;

import java.util.Optional;

/**
 * What held one flow back, and how long the flow took.
 *
 * @param slowNode the address of the DataNode, if one was the limit
 */
public record Holdup(Limit limit, Optional<String> slowNode, long nanos) {}
