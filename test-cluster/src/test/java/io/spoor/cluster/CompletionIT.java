package io.spoor.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.bench.Bench;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** The completion script must offer just what each command's help lists. */
class CompletionIT {
  @TempDir Path work;

  private List<String> complete(String line) throws Exception {
    String script =
        "set -eu; . \"$0\"; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); _spoor_bash || true; echo \"${COMPREPLY[@]:-}\"";
    List<String> command =
        new ArrayList<>(
            List.of(
                "bash", "-c", script, ProcessCluster.CHECKOUT + "/release/completion/spoor.bash"));
    command.addAll(List.of(line.split(" ", -1)));
    Cli.Result result = Cli.await(new ProcessBuilder(command), work);
    assertThat(result.err()).isEmpty();
    return result.out().isBlank() ? List.of() : List.of(result.out().strip().split(" "));
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(found -> found.group(1)).toList();
  }

  private static String help(String command) {
    if (command.startsWith("bench ")) {
      return new CommandLine(new Bench())
          .getSubcommands()
          .get(command.substring("bench ".length()))
          .getUsageMessage();
    }
    return switch (command) {
      case "demo" -> new CommandLine(new Demo()).getUsageMessage();
      case "bench" -> new CommandLine(new Bench()).getUsageMessage();
      default -> new Cli("").run(("help " + command).strip().split(" ")).out();
    };
  }

  private void check(String command) throws Exception {
    String help = help(command);
    String line = ("spoor " + command).strip();
    Set<String> options = new TreeSet<>(find("(?m)^ {2,6}(?:-\\w, )?(--[\\w-]+)", help));
    options.add("--help");
    options.remove("--version");
    assertThat(complete(line + " --")).as(line).containsExactlyInAnyOrderElementsOf(options);
    List<String> commands =
        new ArrayList<>(find("(?m)^  ([a-z]+)  ", help.replaceAll("(?s)^(.*\nCommands:|.*)", "")));
    if (command.isEmpty()) {
      assertThat(commands).contains("scrub", "shards");
      commands.addAll(List.of("demo", "bench"));
    }
    if (!command.equals("set")) {
      assertThat(complete(line + " ")).as(line).containsExactlyInAnyOrderElementsOf(commands);
    }
    commands.remove("help");
    for (String inner : commands) {
      check((command + " " + inner).strip());
    }
  }

  @Test
  void everyCommandAndOptionIsOffered() throws Exception {
    check("");
  }

  @ParameterizedTest
  @CsvSource({
    "spoor scr, scrub",
    "hdfs spoor shards rep, repair",
    "spoor help shards en, encode",
    "spoor -fs x plan --objective t, traffic time",
    "spoor set objective = a, auto",
    "spoor set en, enabled=",
    "spoor survey --policy RS-1, RS-10-4"
  })
  void completes(String line, String expected) throws Exception {
    assertThat(String.join(" ", complete(line))).isEqualTo(expected);
  }
}
