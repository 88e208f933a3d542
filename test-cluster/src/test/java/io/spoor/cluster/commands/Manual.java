package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.support.ProcessCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Holds the manual's samples to real output. A sample is a block marked "console", whose commands
 * begin with "$ ". Each of its lines must have the form of one that the same command has printed.
 * "…" stands for lines that are left out, and four spaces continue a line.
 */
final class Manual {
  private static final Pattern SAMPLE = Pattern.compile("(?ms)^ *```console\n(.*?)^ *```");

  private final Map<String, Set<String>> printed = new HashMap<>();
  private final StringBuilder transcript = new StringBuilder();

  /** Leaves out what differs from run to run. */
  private static String form(String line) {
    return line.replaceAll("[0-9a-f]{8}-[-0-9a-f]{27}", "ID")
        .replaceAll("-?[0-9]+([.,][0-9]+)*", "0")
        .replaceAll("0 ([KMGT]i)?B", "SIZE")
        .replaceAll("0 (s|min|h)( 0 (s|min))?\\b", "TIME")
        .replaceAll("0% (less|more)|the same$", "CHANGE")
        .replaceAll("until \\w+ 0:0 \\S+\\.( Limited by .*)?", "END")
        .replaceAll("\\b(gfni0|avx0|neon|java)\\b", "KERNEL")
        .replaceAll("\\s+", " ")
        .strip();
  }

  void saw(String command, String output) {
    printed
        .computeIfAbsent(form(command), none -> new HashSet<>())
        .addAll(output.lines().map(Manual::form).toList());
    transcript.append("$ ").append(command).append('\n').append(output);
  }

  /**
   * Asserts every sample, and returns their commands. It leaves the real output in
   * target/manual.txt.
   */
  List<String> check() throws IOException {
    Files.writeString(Path.of("target", "manual.txt"), transcript);
    List<String> commands = new ArrayList<>();
    try (Stream<Path> docs = Files.list(ProcessCluster.CHECKOUT.resolve("docs"))) {
      for (Path page :
          Stream.concat(Stream.of(ProcessCluster.CHECKOUT.resolve("README.md")), docs).toList()) {
        for (String sample :
            SAMPLE
                .matcher(Files.readString(page))
                .results()
                .map(match -> match.group(1))
                .toList()) {
          for (String line :
              sample
                  .stripTrailing()
                  .stripIndent()
                  .replaceAll("\n {4}(?=\\S)", " ")
                  .lines()
                  .toList()) {
            if (line.startsWith("$ ")) {
              commands.add(line.replaceAll("^\\$ (hdfs |bin/)spoor ", ""));
              assertThat(printed)
                  .as("%s", page)
                  .containsKey(form(commands.get(commands.size() - 1)));
            } else if (!line.isBlank() && !line.strip().equals("…")) {
              assertThat(printed.get(form(commands.get(commands.size() - 1))))
                  .as("%s", page)
                  .contains(form(line));
            }
          }
        }
      }
    }
    return commands;
  }
}
