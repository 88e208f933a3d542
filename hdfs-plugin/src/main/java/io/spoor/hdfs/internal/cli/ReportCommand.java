package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.support.Output;
import picocli.CommandLine.Option;

/** A command whose result is a report. */
abstract class ReportCommand extends Subcommand {
  @Option(names = "--json", description = "Print JSON, and nothing else on standard output.")
  private boolean json;

  boolean isJson() {
    return json;
  }

  /** Prints the data as JSON, or lets the function print it for a person. */
  void print(Object data, Runnable forPeople) {
    if (json) {
      out().println(Output.json(data));
    } else {
      forPeople.run();
    }
  }
}
