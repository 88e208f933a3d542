package io.spoor.hdfs.internal.wire;

import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.security.token.Token;

/** A rebuilder's question how busy the holder of a block is. The token must cover the block. */
public record Ask(ExtendedBlock block, Token<BlockTokenIdentifier> token) {}
