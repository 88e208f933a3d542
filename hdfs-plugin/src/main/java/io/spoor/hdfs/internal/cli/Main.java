package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.node.SpoorNode;
import io.spoor.policy.EcPolicy;
import io.spoor.policy.Objective;
import java.io.OutputStreamWriter;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code spoor} and {@code hdfs spoor}. */
@Command(
    name = "spoor",
    description = "Trace repair for HDFS erasure coding.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.Version.class,
    subcommands = {
      PlanCommand.class,
      SurveyCommand.class,
      EstimateCommand.class,
      DoctorCommand.class,
      StatusCommand.class,
      SetCommand.class,
      ScrubCommand.class,
      DrainCommand.class,
      PutCommand.class,
      GetCommand.class,
      ShardsCommand.class,
      CatalogueCommand.class
    },
    footer = {
      "",
      "bin/spoor also has 'demo' and 'bench', which start clusters of their own.",
      "Exit codes: 0 done, 1 a problem was found, 2 the command could not run."
    })
public final class Main {
  /** The exit code of a command that ran, and found something wrong. */
  static final int FOUND = 1;

  private static final int FAILED = 2;

  /** Hadoop's generic options, which may stand before or after the command's name. */
  @Mixin private final HadoopOptions hadoop = new HadoopOptions();

  private Main() {}

  /** Gives {@code --version} its line. */
  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"Spoor " + SpoorNode.version()};
    }
  }

  /** Runs a command and exits. */
  public static void main(String[] args) {
    System.exit(run(System.out, System.err, args));
  }

  /** Runs a command, and returns its exit code. */
  public static int run(PrintStream out, PrintStream err, String... args) {
    Main main = new Main();
    CommandLine line = new CommandLine(main).setExpandAtFiles(false).setUsageHelpWidth(100);
    line.setOut(writer(out)).setErr(writer(err));
    line.registerConverter(EcPolicy.class, converter(EcPolicy::parse));
    line.registerConverter(Objective.class, converter(Objective::parse));
    line.setParameterExceptionHandler((e, given) -> fail(line, e));
    line.setExecutionExceptionHandler((e, command, parsed) -> fail(line, e));
    try {
      return line.execute(args.length == 0 ? new String[] {"--help"} : args);
    } finally {
      line.getOut().flush();
      main.hadoop.close();
    }
  }

  private static PrintWriter writer(PrintStream to) {
    return new PrintWriter(new OutputStreamWriter(to, StandardCharsets.UTF_8), true);
  }

  private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException e) {
        throw new CommandLine.TypeConversionException(e.getMessage());
      }
    };
  }

  private static int fail(CommandLine line, Exception e) {
    line.getErr().println(Output.error(e));
    return FAILED;
  }

  HadoopOptions hadoop() {
    return hadoop;
  }
}
