package io.spoor.hdfs.internal.ipc;

import io.spoor.hdfs.internal.wire.Source;
import java.util.Base64;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.security.token.block.BlockTokenIdentifier;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.security.token.Token;

/** When a block's file was last written, and the time now, both by its DataNode's clock. */
public record Written(long writtenMillis, long nowMillis) {
  /** Names a block, with the two parts of a token that allows reading it, in Base64. */
  public record Question(
      String pool, long blockId, long generationStamp, String identifier, String password) {
    public static Question of(Source source) {
      return new Question(
          source.block().getBlockPoolId(),
          source.block().getBlockId(),
          source.block().getGenerationStamp(),
          Base64.getEncoder().encodeToString(source.token().getIdentifier()),
          Base64.getEncoder().encodeToString(source.token().getPassword()));
    }

    public ExtendedBlock block() {
      return new ExtendedBlock(pool, blockId, 0, generationStamp);
    }

    public Token<BlockTokenIdentifier> token() {
      return new Token<>(
          Base64.getDecoder().decode(identifier),
          Base64.getDecoder().decode(password),
          new Text("HDFS_BLOCK_TOKEN"),
          new Text());
    }
  }
}
