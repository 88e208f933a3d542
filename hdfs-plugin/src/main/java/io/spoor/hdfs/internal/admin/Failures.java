package io.spoor.hdfs.internal.admin;

import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;

/** Puts exceptions into words. */
public final class Failures {
  private Failures() {}

  /** Returns what went wrong, without a stack trace. */
  public static String describe(Throwable e) {
    String message = Objects.requireNonNullElse(e.getMessage(), e.toString());
    // A remote exception carries the server's stack trace in its message.
    int trace = message.indexOf("\n\tat ");
    String line = (trace < 0 ? message : message.substring(0, trace)).strip();
    if (e instanceof NoSuchFileException) {
      return line + ": no such file or directory";
    }
    return e instanceof AccessDeniedException ? line + ": permission denied" : line;
  }
}
