package io.spoor.hdfs.internal.convert;

import java.util.List;

/**
 * What a run has done on one name service, or would do.
 *
 * @param finished false if it was stopped, or its job failed. It has then converted at least so
 *     many files.
 * @param bytes the lengths of the converted files, which is what was read
 * @param storedBefore what they took on the disks
 * @param storedAfter what they take now, which is what was written
 * @param failures the first of the files that failed. They are as they were.
 */
public record Conversion(
    String nameService,
    boolean dryRun,
    boolean finished,
    long files,
    long bytes,
    long storedBefore,
    long storedAfter,
    List<Skipped> skipped,
    long failed,
    List<Named> failures,
    List<String> notes) {
  /**
   * The files that one rule has left alone.
   *
   * @param first the first of them
   */
  public record Skipped(String reason, String why, long files, long bytes, List<Named> first) {}

  /** A file, and what more there is to say of it. */
  public record Named(String path, String detail) {}
}
