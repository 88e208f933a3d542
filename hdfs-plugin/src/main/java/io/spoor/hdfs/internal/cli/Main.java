package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.admin.ConvertCommand;
import io.spoor.hdfs.internal.cli.admin.DrainCommand;
import io.spoor.hdfs.internal.cli.admin.SetCommand;
import io.spoor.hdfs.internal.cli.files.GetCommand;
import io.spoor.hdfs.internal.cli.files.PutCommand;
import io.spoor.hdfs.internal.cli.host.InstallCommand;
import io.spoor.hdfs.internal.cli.host.UninstallCommand;
import io.spoor.hdfs.internal.cli.inspect.DoctorCommand;
import io.spoor.hdfs.internal.cli.inspect.EstimateCommand;
import io.spoor.hdfs.internal.cli.inspect.RiskCommand;
import io.spoor.hdfs.internal.cli.inspect.StatusCommand;
import io.spoor.hdfs.internal.cli.plan.CatalogueCommand;
import io.spoor.hdfs.internal.cli.plan.PlanCommand;
import io.spoor.hdfs.internal.cli.plan.SurveyCommand;
import io.spoor.hdfs.internal.cli.scrub.AcceptCommand;
import io.spoor.hdfs.internal.cli.scrub.QuarantineCommand;
import io.spoor.hdfs.internal.cli.scrub.RestoreCommand;
import io.spoor.hdfs.internal.cli.scrub.SalvageCommand;
import io.spoor.hdfs.internal.cli.scrub.ScrubCommand;
import io.spoor.hdfs.internal.cli.shards.ShardsCommand;
import io.spoor.hdfs.internal.cli.support.Console;
import io.spoor.hdfs.internal.cli.support.Mistakes;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.config.Version;
import io.spoor.hdfs.internal.files.Names;
import io.spoor.hdfs.internal.files.PartialFiles;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Objective;
import java.io.PrintStream;
import java.util.Arrays;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** The entry point of {@code spoor} and {@code hdfs spoor}. */
@Command(
    name = "spoor",
    description = "Trace repair for HDFS erasure coding.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = Main.VersionLine.class,
    subcommands = {
      InstallCommand.class,
      UninstallCommand.class,
      PlanCommand.class,
      SurveyCommand.class,
      EstimateCommand.class,
      DoctorCommand.class,
      StatusCommand.class,
      RiskCommand.class,
      SetCommand.class,
      ScrubCommand.class,
      SalvageCommand.class,
      RestoreCommand.class,
      AcceptCommand.class,
      QuarantineCommand.class,
      DrainCommand.class,
      ConvertCommand.class,
      PutCommand.class,
      GetCommand.class,
      ShardsCommand.class,
      CatalogueCommand.class,
      HelpCommand.class
    },
    footer = {
      "",
      "bin/spoor also has 'demo' and 'bench', which start clusters of their own.",
      "Exit codes: 0 done, 1 a problem was found, 2 the command could not run."
    })
public final class Main extends Subcommand.Root {

  private Main(Console console) {
    super(console);
  }

  /** Serves picocli's AutoComplete, which only reads the commands and their options. */
  Main() {
    this(new Console(System.out, System.err));
  }

  /** Gives {@code --version} its line. */
  static final class VersionLine implements IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"Spoor " + Version.get()};
    }
  }

  public static void main(String[] args) {
    System.exit(run(System.out, System.err, args));
  }

  /** Runs a command, and returns its exit code. */
  public static int run(PrintStream out, PrintStream err, String... args) {
    try (Console console = new Console(out, err)) {
      Main main = new Main(console);
      try {
        Arrays.stream(args).forEach(Names::checkArgument);
        return main.parser().execute(args.length == 0 ? new String[] {"--help"} : args);
      } catch (RuntimeException | Error e) {
        return main.fail(Output.error(e));
      } finally {
        main.hadoop.close();
      }
    }
  }

  private CommandLine parser() {
    return new CommandLine(this)
        .setExpandAtFiles(false)
        .setUsageHelpWidth(100)
        .setOut(console.out())
        .setErr(console.err())
        .registerConverter(EcPolicy.class, converter(EcPolicy::parse))
        .registerConverter(Objective.class, converter(Objective::parse))
        .setParameterExceptionHandler((e, given) -> fail(Mistakes.describe(e)))
        .setExecutionExceptionHandler((e, command, parsed) -> fail(Output.error(e)));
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

  private int fail(String line) {
    if (!PartialFiles.isInterrupted()) {
      console.err().println(line);
    }
    return Subcommand.FAILED;
  }
}
