package io.spoor.hdfs.internal.ipc;

import org.jspecify.annotations.Nullable;

/**
 * What the commands leave in a DataNode's memory, for one name service.
 *
 * @param scrub absent in a question, and in the answer of a DataNode that has not been told
 */
public record Notes(String nameService, @Nullable Scrub scrub) {
  /**
   * What the DataNode is to publish as metrics.
   *
   * @param lastPassSeconds since 1970, or 0 for never
   */
  public record Scrub(long openFindings, long lastPassSeconds) {}
}
