package io.spoor.cluster.bench.lab;

import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** Runs the system's tools. */
final class Shell {
  private Shell() {}

  /** Throws with the tool's own words if it fails. */
  static void run(String... command) throws IOException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    String said = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException("cannot set the cluster up: " + said.strip());
    }
  }
}
