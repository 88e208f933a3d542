package io.spoor.hdfs.internal.cli.scrub;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.nio.charset.StandardCharsets;
import org.apache.hadoop.io.IOUtils;

/** A user's program that accepts or rejects a file, by its exit code. */
record CheckCommand(String line) {
  private static final int CANNOT_RUN = 126;
  private static final int NOT_FOUND = 127;

  /**
   * Runs it in the shell. The file is its standard input, and its last argument or whatever {}
   * stands for.
   */
  boolean accepts(File file) throws IOException {
    String script = line.contains("{}") ? line.replace("{}", "\"$1\"") : line + " \"$1\"";
    Process process =
        new ProcessBuilder("sh", "-c", script, "sh", file.getPath())
            .redirectInput(file)
            .redirectErrorStream(true)
            .start();
    try (InputStream output = process.getInputStream()) {
      String start = new String(output.readNBytes(300), StandardCharsets.UTF_8).strip();
      output.transferTo(new IOUtils.NullOutputStream());
      int exit = process.waitFor();
      if (exit == CANNOT_RUN || exit == NOT_FOUND || (exit == 2 && start.contains("yntax error"))) {
        throw new IOException("--check cannot run '" + line + "': " + start);
      }
      return exit == 0;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("stopped");
    } finally {
      process.destroy();
    }
  }
}
