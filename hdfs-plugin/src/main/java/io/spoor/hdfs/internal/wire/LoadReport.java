package io.spoor.hdfs.internal.wire;

/**
 * How busy a DataNode is. A pace is in seconds for a byte, and 0 if none has been measured.
 *
 * @param toRead the bytes that it has yet to read from the volume of the block in question
 * @param toReceive the bytes that it expects, also for orders that wait in its queue
 */
public record LoadReport(
    long toRead, double diskPace, long toSend, long toReceive, double linkPace) {
  /** Checks the ranges. */
  public LoadReport {
    if ((toRead | toSend | toReceive) < 0
        || !(diskPace >= 0 && diskPace <= 1 && linkPace >= 0 && linkPace <= 1)) {
      throw new IllegalArgumentException("a load is out of range");
    }
  }
}
