package io.spoor.hdfs.internal.helper;

import java.nio.ByteBuffer;
import org.apache.hadoop.util.DataChecksum;

/**
 * Joins the CRCs of pieces of one length into the CRC of the whole. Appending a piece multiplies
 * the CRC so far by a constant, which four tables do here a byte at a time. Hadoop's composer goes
 * bit by bit, and its methods differ between releases.
 */
final class CrcChain {
  private static final int CRC32 = 0xEDB88320;
  private static final int CRC32C = 0x82F63B78;

  /** The polynomial 1. The bits of a CRC run from x^0, the highest, to x^31. */
  private static final int ONE = 0x80000000;

  private final int polynomial;
  private final int unit;
  private final int[] table = new int[4 * 256];

  CrcChain(DataChecksum checksum) {
    polynomial = checksum.getChecksumType() == DataChecksum.Type.CRC32 ? CRC32 : CRC32C;
    unit = checksum.getBytesPerChecksum();
    int shift = shift(unit);
    for (int i = 0; i < table.length; i++) {
      int value = i & 0xFF;
      int lowest = value & -value;
      table[i] =
          value == lowest
              ? multiply(value << (8 * (i >> 8)), shift)
              : table[i - lowest] ^ table[i - value + lowest];
    }
  }

  /**
   * Returns the CRC of so many bytes, given their stored checksums, and of some zeros after them.
   */
  int join(byte[] sums, int length, int zeros) {
    ByteBuffer stored = ByteBuffer.wrap(sums);
    int crc = 0;
    for (int i = 0; i < length / unit; i++) {
      crc =
          table[crc & 0xFF]
              ^ table[256 + (crc >>> 8 & 0xFF)]
              ^ table[512 + (crc >>> 16 & 0xFF)]
              ^ table[768 + (crc >>> 24)]
              ^ stored.getInt();
    }
    if (length % unit != 0) {
      crc = multiply(crc, shift(length % unit)) ^ stored.getInt();
    }
    // A CRC is the complement of its register, which zeros only shift.
    return ~multiply(~crc, shift(zeros));
  }

  /** Returns x to the power of the bits in so many bytes. */
  private int shift(int bytes) {
    int result = ONE;
    int power = ONE >>> 8;
    for (int left = bytes; left > 0; left >>= 1) {
      result = (left & 1) != 0 ? multiply(result, power) : result;
      power = multiply(power, power);
    }
    return result;
  }

  private int multiply(int a, int b) {
    int product = 0;
    int term = b;
    for (int left = a; left != 0; left <<= 1) {
      product ^= left < 0 ? term : 0;
      term = term >>> 1 ^ ((term & 1) != 0 ? polynomial : 0);
    }
    return product;
  }
}
