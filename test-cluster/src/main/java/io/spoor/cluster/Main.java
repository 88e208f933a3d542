package io.spoor.cluster;

import io.spoor.cluster.bench.Bench;
import io.spoor.hdfs.internal.cli.support.Mistakes;
import io.spoor.hdfs.internal.cli.support.Output;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of {@code spoor demo} and {@code spoor bench}. */
@Command(
    name = "spoor",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = {Demo.class, Bench.class})
public final class Main {
  private Main() {}

  public static void main(String[] args) {
    // Hadoop's web servers log through java.util.logging.
    java.util.logging.LogManager.getLogManager().reset();
    CommandLine line = new CommandLine(new Main()).setExpandAtFiles(false).setUsageHelpWidth(100);
    line.setParameterExceptionHandler((e, given) -> fail(describe(e)));
    line.setExecutionExceptionHandler((e, command, parsed) -> fail(Output.error(e)));
    System.exit(line.execute(args));
  }

  /**
   * {@link Mistakes} cannot take the exception itself: in spoor.jar, picocli has another package.
   */
  private static String describe(CommandLine.ParameterException e) {
    CommandLine command = e.getCommandLine();
    return command.getUnmatchedArguments().isEmpty()
        ? Output.error(e)
        : Mistakes.describe(
            command.getCommandSpec().qualifiedName(),
            command.getUnmatchedArguments().get(0),
            command.getCommandSpec().optionsMap().keySet(),
            command.getSubcommands().keySet());
  }

  private static int fail(String line) {
    System.err.println(line);
    return 2;
  }
}
