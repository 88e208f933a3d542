package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.bench.Bench;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ProcessCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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

  private static String help(String command) throws ClassNotFoundException {
    if (command.startsWith("bench ")) {
      return new CommandLine(new Bench())
          .getSubcommands()
          .get(command.substring("bench ".length()))
          .getUsageMessage();
    }
    return switch (command) {
      case "demo" -> new CommandLine(Class.forName("io.spoor.cluster.Demo")).getUsageMessage();
      case "bench" -> new CommandLine(new Bench()).getUsageMessage();
      default -> new Cli("").run(("help " + command).strip().split(" ")).out();
    };
  }

  /** Collects the commands and options that may follow each command, from picocli's help. */
  private static void collect(String command, Map<String, List<String>> words) throws Exception {
    String help = help(command);
    Set<String> options = new TreeSet<>(find("(?m)^ {2,6}(?:-\\w, )?(--[\\w-]+)", help));
    options.add("--help");
    options.remove("--version");
    List<String> commands =
        new ArrayList<>(find("(?m)^  ([a-z]+)  ", help.replaceAll("(?s)^(.*\nCommands:|.*)", "")));
    if (command.isEmpty()) {
      assertThat(commands).contains("scrub", "shards");
      commands.addAll(List.of("demo", "bench"));
    }
    words.put(command, Stream.concat(commands.stream(), options.stream()).toList());
    commands.remove("help");
    for (String inner : commands) {
      collect((command + " " + inner).strip(), words);
    }
  }

  @Test
  void theTableOfWordsIsGeneratedAndEveryWordIsOffered() throws Exception {
    Map<String, List<String>> words = new LinkedHashMap<>();
    collect("", words);
    StringBuilder table = new StringBuilder("_spoor_words() {\n  case $1 in\n");
    words.forEach(
        (command, next) ->
            table.append("    \"%s\") echo %s ;;\n".formatted(command, String.join(" ", next))));
    String script =
        Files.readString(ProcessCluster.CHECKOUT.resolve("release/completion/spoor.bash"));
    String fresh =
        script.replaceFirst(
            "(?s)_spoor_words\\(\\) \\{.*?(?=  esac)", Matcher.quoteReplacement(table.toString()));
    Path copy = Files.writeString(Path.of("target", "spoor.bash").toAbsolutePath(), fresh);
    assertThat(script).as("copy %s to release/completion", copy).isEqualTo(fresh);

    for (String command : words.keySet()) {
      String line = ("spoor " + command).strip();
      List<String> offered = new ArrayList<>(complete(line + " --"));
      offered.addAll(command.equals("set") ? List.of() : complete(line + " "));
      assertThat(offered).as(line).containsExactlyInAnyOrderElementsOf(words.get(command));
    }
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
