package io.spoor.hdfs.internal.copy;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.ipc.CopyOrder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Random;
import org.apache.hadoop.io.MD5Hash;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The digest to match is made by Hadoop's own checksums, as a DataNode would from its .meta file.
 */
class ChecksumProofTest {
  private static void prove(DataChecksum.Type type, byte[] original, byte[] rebuilt, int piece)
      throws IOException {
    byte[] sums = new byte[(original.length + 511) / 512 * 4];
    DataChecksum.newDataChecksum(type, 512)
        .calculateChunkedSums(original, 0, original.length, sums, 0);
    ChecksumProof proof =
        new ChecksumProof(
            DataChecksum.newDataChecksum(type, 512), MD5Hash.digest(sums).getDigest());
    for (int at = 0; at < rebuilt.length; at += piece) {
      int length = Math.min(piece, rebuilt.length - at);
      proof.check(ByteBuffer.wrap(rebuilt, at, length), at + length == rebuilt.length);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "CRC32C, 1, 100",
    "CRC32C, 512, 512",
    "CRC32, 5000, 700",
    "CRC32C, 4096, 4096",
    "CRC32C, 4097, 1"
  })
  void onlyTheOriginalPassesHoweverItIsCut(DataChecksum.Type type, int length, int piece)
      throws IOException {
    byte[] original = new byte[length];
    new Random(length).nextBytes(original);
    prove(type, original, original, piece);
    for (int at : new int[] {0, length / 2, length - 1}) {
      byte[] wrong = original.clone();
      wrong[at] ^= 1;
      assertThatThrownBy(() -> prove(type, original, wrong, piece))
          .hasFieldOrPropertyWithValue("state", CopyOrder.State.DIFFERS);
    }
    assertThatThrownBy(() -> prove(type, original, Arrays.copyOf(original, length + 1), piece))
        .hasFieldOrPropertyWithValue("state", CopyOrder.State.DIFFERS);
  }
}
