package io.spoor.hdfs.internal.config;

import java.util.Objects;

/** The version of the jar. */
public final class Version {
  private Version() {}

  /** Returns it as the manifest has it. */
  public static String get() {
    return Objects.requireNonNullElse(
        Version.class.getPackage().getImplementationVersion(), "unpackaged");
  }
}
