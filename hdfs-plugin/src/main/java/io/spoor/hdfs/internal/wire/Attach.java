package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/**
 * A relay's request for its share of a helper's output.
 *
 * @param block the helper's block, which the token must cover
 * @param receiver the index of the relay's own block
 */
public record Attach(
    long flow, ExtendedBlock block, Token<BlockTokenIdentifier> token, int receiver) {}
