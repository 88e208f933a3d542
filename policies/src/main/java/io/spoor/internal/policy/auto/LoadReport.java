package io.spoor.internal.policy.auto;

/**
 * How busy a DataNode is. A byte time is in seconds, and 0 if none has been measured.
 *
 * @param toRead the bytes that it has yet to read from the volume of the block in question
 * @param toReceive the bytes that it expects, also for orders that wait in its queue
 */
public record LoadReport(
    long toRead, double diskByteTime, long toSend, long toReceive, double linkByteTime) {
  public LoadReport {
    if ((toRead | toSend | toReceive) < 0
        || !(diskByteTime >= 0 && diskByteTime <= 1 && linkByteTime >= 0 && linkByteTime <= 1)) {
      throw new IllegalArgumentException("a load is out of range");
    }
  }
}
