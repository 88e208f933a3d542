package io.spoor.hdfs.internal.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;

/**
 * Refuses names that the JVM has mangled, or would. It decodes arguments and encodes local names by
 * the locale, and puts a stand-in for whatever does not fit, without a word.
 */
public final class Names {
  private static final String STAND_IN = String.valueOf((char) 0xFFFD);
  private static final Charset LOCAL =
      Charset.forName(System.getProperty("sun.jnu.encoding", "UTF-8"));

  private Names() {}

  /** Throws {@link IllegalArgumentException} unless an argument is what was typed. */
  public static void checkArgument(String argument) {
    if (argument.contains(STAND_IN) && !wasTyped()) {
      throw mangled(argument);
    }
  }

  /** The same for the name of a local file. */
  static void checkLocal(String name) {
    checkArgument(name);
    if (!LOCAL.newEncoder().canEncode(name)) {
      throw mangled(name);
    }
  }

  /** A file that was once stored under a mangled name must stay within reach. */
  private static boolean wasTyped() {
    try {
      return LOCAL.equals(UTF_8)
          && new String(
                  Files.readAllBytes(java.nio.file.Path.of("/proc/self/cmdline")),
                  StandardCharsets.ISO_8859_1)
              .contains(new String(STAND_IN.getBytes(UTF_8), StandardCharsets.ISO_8859_1));
    } catch (IOException e) {
      return false;
    }
  }

  private static IllegalArgumentException mangled(String name) {
    return new IllegalArgumentException(
        "'%s' has characters that the locale's encoding, %s, cannot hold: %s"
            .formatted(
                name,
                LOCAL,
                LOCAL.equals(UTF_8)
                    ? "rename the file, or set LC_ALL to the locale that it was named in"
                    : "run with LC_ALL=C.UTF-8"));
  }
}
