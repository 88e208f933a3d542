package io.spoor.cluster.commands;

import static org.assertj.core.api.Assertions.assertThat;

import io.spoor.cluster.support.Cli;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The completion file that the build has written. */
class CompletionIT {
  @TempDir Path work;

  private List<String> complete(String line) throws Exception {
    String script =
        "set -eu; . \"$0\"; compopt() { :; }; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); _spoor_complete || true; echo \"${COMPREPLY[@]:-}\"";
    List<String> command =
        new ArrayList<>(List.of("bash", "-c", script, System.getProperty("spoor.completion")));
    command.addAll(List.of(line.split(" ", -1)));
    Cli.Result result = Cli.await(new ProcessBuilder(command), work);
    assertThat(result.err()).isEmpty();
    return result.out().isBlank() ? List.of() : List.of(result.out().strip().split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "spoor scr, scrub",
    "hdfs spoor shards rep, repair",
    "spoor help shards en, encode",
    "spoor -fs x plan --objective t, traffic time",
    "spoor set objective = a, auto",
    "spoor set en, enabled=",
    "spoor set verify = false he, heal=",
    "spoor set verify = f, false",
    "spoor set verify=f, verify=false",
    "spoor set --j, --json",
    "spoor d, doctor drain demo",
    "hdfs spoor scrub / --no, --node-rate",
    "spoor bench pl, plan",
    "spoor bench plan --fo, --forks",
    "spoor demo --m, --mbit",
    "spoor cat, ''",
    "hdfs dfs sc, ''",
    "spoor survey --policy RS-1, RS-10-4"
  })
  void completes(String line, String expected) throws Exception {
    assertThat(String.join(" ", complete(line))).isEqualTo(expected);
  }

  @Test
  void everyCommandOfTheHelpIsOffered() throws Exception {
    String help = new Cli("").run("help").out().replaceAll("(?s).*\nCommands:", "");
    List<String> commands =
        Pattern.compile("(?m)^  ([a-z]+)  ")
            .matcher(help)
            .results()
            .map(line -> line.group(1))
            .toList();
    assertThat(commands).contains("scrub", "shards");
    assertThat(complete("spoor "))
        .containsAll(commands)
        .contains("demo", "bench")
        .hasSize(commands.size() + 2);
    assertThat(complete("hdfs spoor ")).containsAll(commands);
  }
}
