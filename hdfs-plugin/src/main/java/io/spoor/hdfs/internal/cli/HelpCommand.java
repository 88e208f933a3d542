package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.support.Mistakes;
import io.spoor.hdfs.internal.cli.support.Subcommand;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spoor help}. */
@Command(
    name = "help",
    description = "Shows the commands, or the options of one.",
    footer = {"", "Example:", "  spoor help shards encode"})
final class HelpCommand extends Subcommand {
  @Parameters(paramLabel = "COMMAND")
  private List<String> words = new ArrayList<>();

  @Override
  public Integer call() {
    CommandLine command = root();
    for (String word : words) {
      CommandLine inner = command.getSubcommands().get(word);
      if (inner == null) {
        err().println(Mistakes.describe(command, word));
        return FAILED;
      }
      command = inner;
    }
    command.usage(out());
    return 0;
  }
}
