package io.spoor.hdfs.internal.cli;

import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What every command has. */
abstract class Subcommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  PrintWriter out() {
    return spec.commandLine().getOut();
  }

  PrintWriter err() {
    return spec.commandLine().getErr();
  }

  HadoopOptions hadoop() {
    return ((Main) spec.root().userObject()).hadoop();
  }

  /** Prints one line of text, safely. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  void say(String format, Object... values) {
    out().println(Output.safe(String.format(Locale.ROOT, format, values)));
  }
}
