package io.spoor.hdfs.internal.copy;

import io.spoor.hdfs.internal.bridge.Proof;
import io.spoor.hdfs.internal.bridge.TransferPort;
import io.spoor.hdfs.internal.ipc.CopyOrder.State;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Duration;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.hadoop.hdfs.protocol.BlockChecksumOptions;
import org.apache.hadoop.hdfs.protocol.BlockChecksumType;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.util.DataChecksum;

/**
 * Proves a rebuilt block equal to its original, by the digest of all the original's stored
 * checksums. Its holder needs no plugin for that, and reads none of the block.
 */
final class ChecksumProof implements Proof {
  private final DataChecksum checksum;
  private final byte[] expected;

  /** Not MD5Hash's digester: that belongs to a thread, and a proof passes from one to another. */
  private final MessageDigest digest = DigestUtils.getMd5Digest();

  /** The bytes since the last checksum. */
  private final ByteBuffer rest;

  private final byte[] sum;

  /** The proof has come out against the rebuild, and would on any other DataNode too. */
  static final class Refusal extends IOException {
    private static final long serialVersionUID = 1;

    final State state;

    Refusal(State state, String message) {
      super(message);
      this.state = state;
    }
  }

  ChecksumProof(DataChecksum checksum, byte[] expected) {
    this.checksum = checksum;
    this.expected = expected;
    rest = ByteBuffer.allocate(checksum.getBytesPerChecksum());
    sum = new byte[checksum.getChecksumSize()];
  }

  /** Asks the holder, on its transfer port. */
  static ChecksumProof fetch(DataNode node, DatanodeInfo holder, ExtendedBlock block)
      throws IOException {
    // The leaving DataNode's disks are busy, so it gets as long as stock's own transfers do.
    TransferPort.Sums sums =
        new TransferPort(node, Duration.ofMillis(node.getDnConf().getSocketTimeout()))
            .checksums(holder, block, new BlockChecksumOptions(BlockChecksumType.MD5CRC))
            .orElseThrow(() -> new Refusal(State.UNPROVABLE, "it is stored without checksums"));
    byte[] expected = new byte[sums.digest().remaining()];
    sums.digest().get(expected);
    return new ChecksumProof(sums.checksum(), expected);
  }

  @Override
  public void check(ByteBuffer piece, boolean last) throws IOException {
    while (piece.hasRemaining()) {
      int count = Math.min(piece.remaining(), rest.remaining());
      piece.get(rest.array(), rest.position(), count);
      rest.position(rest.position() + count);
      if (!rest.hasRemaining() || (last && !piece.hasRemaining())) {
        checksum.update(rest.array(), 0, rest.position());
        checksum.writeValue(sum, 0, true);
        digest.update(sum);
        rest.clear();
      }
    }
    if (last && !MessageDigest.isEqual(digest.digest(), expected)) {
      throw new Refusal(
          State.DIFFERS,
          "the rebuilt block differs from the original, so one block of the group is wrong");
    }
  }
}
