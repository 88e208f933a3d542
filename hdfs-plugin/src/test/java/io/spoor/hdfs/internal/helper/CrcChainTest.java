package io.spoor.hdfs.internal.helper;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.zip.Checksum;
import org.apache.hadoop.util.DataChecksum;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Hadoop writes the stored checksums, and the JDK gives the CRC of the whole. */
class CrcChainTest {
  @ParameterizedTest
  @CsvSource({"CRC32, 512", "CRC32C, 512", "CRC32C, 1", "CRC32, 1536", "CRC32C, 65536"})
  void storedChecksumsGiveTheCrcOfTheWhole(DataChecksum.Type type, int unit) {
    DataChecksum checksum = DataChecksum.newDataChecksum(type, unit);
    CrcChain chain = new CrcChain(checksum);
    Random random = new Random(unit);
    for (int length : new int[] {0, 1, unit, 3 * unit, 3 * unit + 1, 70_001}) {
      for (int zeros : new int[] {0, 1, 4097}) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        byte[] sums = new byte[4 * (length / unit + 1)];
        checksum.calculateChunkedSums(bytes, 0, length, sums, 0);
        Checksum whole =
            type == DataChecksum.Type.CRC32
                ? new java.util.zip.CRC32()
                : new java.util.zip.CRC32C();
        whole.update(Arrays.copyOf(bytes, length + zeros));
        assertThat(chain.join(sums, length, zeros))
            .as("%d and %d", length, zeros)
            .isEqualTo((int) whole.getValue());
      }
    }
  }
}
