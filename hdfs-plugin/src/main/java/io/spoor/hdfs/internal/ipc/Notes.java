package io.spoor.hdfs.internal.ipc;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the commands leave in a DataNode's memory, for one name service. An absent part stays as it
 * is.
 *
 * @param parts what each DataNode has saved in the latest recovery, so that the figure outlives it
 */
public record Notes(String nameService, @Nullable List<Part> parts, @Nullable Scrub scrub) {
  /** One DataNode's part in a recovery. The times are by the clock of the command's host. */
  public record Part(String id, long savedBytes, long fromMillis, long toMillis) {}

  /**
   * What the DataNode is to publish as metrics.
   *
   * @param lastPassSeconds since 1970, or 0 for never
   */
  public record Scrub(long openFindings, long lastPassSeconds) {}
}
