package io.spoor.hdfs.internal.install;

import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/**
 * What install or uninstall would do.
 *
 * @param link whether the link to the shell profile changes
 * @param kept the settings that an install made, and that stay since the operator has changed them
 * @param conflicts why these changes would not work, whoever made them
 * @param obstacles why this command may not make them
 */
public record Changes(
    boolean link,
    List<Setting> settings,
    List<Setting> kept,
    List<String> conflicts,
    List<String> obstacles) {

  /** One key, as Hadoop reads it before variables are replaced. A value is empty if it is unset. */
  public record Setting(String key, String before, String after) {}

  public List<String> refusals() {
    return Stream.concat(conflicts.stream(), obstacles.stream()).toList();
  }

  /** Returns the same with more conflicts. */
  public Changes plus(List<String> more) {
    return new Changes(
        link, settings, kept, Stream.concat(conflicts.stream(), more.stream()).toList(), obstacles);
  }

  void requireAllowed() throws IOException {
    if (!refusals().isEmpty()) {
      throw new IOException(String.join("; ", refusals()));
    }
  }
}
