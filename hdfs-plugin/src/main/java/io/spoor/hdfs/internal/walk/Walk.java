package io.spoor.hdfs.internal.walk;

import java.util.List;
import java.util.function.UnaryOperator;
import org.apache.hadoop.fs.GlobPattern;

/**
 * How a command walks one name service.
 *
 * @param globs what is left out. One without a slash matches a name, and any other a whole path.
 * @param excludes the same, compiled
 * @param shown turns a path on the name service into the one that the user would type
 */
public record Walk(
    List<String> globs,
    List<GlobPattern> excludes,
    long callsPerSecond,
    UnaryOperator<String> shown) {
  /** A NameNode serves some tens of thousands of calls in a second. */
  public static final int GENTLE = 500;

  /** Leaves nothing out. */
  public static final Walk USUAL = new Walk(List.of(), List.of(), GENTLE, UnaryOperator.identity());

  /** Compiles the globs, or throws if one is malformed. */
  public static Walk of(List<String> globs, long callsPerSecond, UnaryOperator<String> shown) {
    return new Walk(
        globs,
        globs.stream().map(glob -> new GlobPattern(glob.replaceAll("/+$", ""))).toList(),
        callsPerSecond,
        shown);
  }

  /**
   * Tells whether a path, or a directory above it, is left out. Its copies in snapshots are too.
   */
  public boolean excludes(String path) {
    if (excludes.isEmpty()) {
      return false;
    }
    String at =
        shown
            .apply(path)
            .replaceFirst("^[a-z]+://[^/]*", "")
            .replaceFirst("/\\.snapshot/[^/]+", "");
    for (int slash = at.lastIndexOf('/'); slash >= 0; slash = at.lastIndexOf('/')) {
      for (GlobPattern glob : excludes) {
        if (glob.matches(at) || glob.matches(at.substring(slash + 1))) {
          return true;
        }
      }
      at = at.substring(0, slash);
    }
    return false;
  }
}
