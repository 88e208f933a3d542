package io.spoor.cluster.bench.lab;

import io.spoor.cluster.embedded.Scratch;
import io.spoor.hdfs.internal.cli.support.Output;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Runs a command of this program again in network, mount and process namespaces of its own. When
 * that process ends, however it ends, the kernel removes its daemons, links and namespaces.
 */
public final class NamespaceSandbox {
  private static final String DIRECTORY = "spoor.enclosure";

  private NamespaceSandbox() {}

  /** Returns the scratch directory if this process is the enclosed one. */
  public static Optional<Path> directory() {
    return Optional.ofNullable(System.getProperty(DIRECTORY)).map(Path::of);
  }

  /** Runs the enclosed process, and returns its exit code. */
  public static int run(List<String> arguments) throws IOException, InterruptedException {
    if (!System.getProperty("user.name").equals("root")) {
      throw new IOException(
          "this benchmark needs root on Linux, to make network namespaces and shape their links");
    }
    for (String tool : List.of("unshare", "ip", "tc")) {
      if (new ProcessBuilder("sh", "-c", "command -v " + tool).start().waitFor() != 0) {
        throw new IOException(
            "this benchmark needs '" + tool + "': install iproute2 and util-linux");
      }
    }
    try (Scratch scratch = new Scratch()) {
      List<String> command =
          new ArrayList<>(List.of("unshare", "--net", "--pid", "--mount-proc", "--kill-child"));
      command.addAll(java(scratch.path()));
      command.addAll(
          List.of(
              "-D" + DIRECTORY + "=" + scratch.path(),
              "-Dlog4j.configuration=io/spoor/cluster/quiet.properties",
              "-cp",
              System.getProperty("java.class.path"),
              "io.spoor.cluster.Main"));
      command.addAll(arguments);
      Process process =
          new ProcessBuilder(command)
              .inheritIO()
              .redirectInput(ProcessBuilder.Redirect.PIPE)
              .start();
      scratch.beforeRemoval(
          () -> {
            process.destroyForcibly().onExit().join();
            ControlGroup.of(scratch.path()).remove();
          });
      return process.waitFor();
    }
  }

  /** Makes the enclosed process end when its parent does, also after a kill -9. */
  public static void watchParent() {
    Thread watcher =
        new Thread(
            () -> {
              try {
                System.in.transferTo(OutputStream.nullOutputStream());
              } catch (IOException e) {
                System.err.println(Output.error(e));
              }
              Runtime.getRuntime().halt(2);
            });
    watcher.setDaemon(true);
    watcher.start();
  }

  /** Returns the start of a JVM's command line. It asks no name server, and litters no /tmp. */
  static List<String> java(Path scratch) {
    return List.of(
        System.getProperty("java.home") + "/bin/java",
        "-XX:+UseSerialGC",
        "-XX:-UsePerfData",
        "-XX:TieredStopAtLevel=1",
        "-Djava.net.preferIPv4Stack=true",
        "-Djdk.net.hosts.file=" + scratch.resolve("hosts"),
        "-Djava.io.tmpdir=" + scratch);
  }
}
