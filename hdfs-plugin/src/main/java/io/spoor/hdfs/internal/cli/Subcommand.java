package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.internal.cli.support.FileNames;
import io.spoor.hdfs.internal.cli.support.HadoopOptions;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.hdfs.internal.cli.support.ProgressLine;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** What every command has. */
abstract class Subcommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  CommandLine root() {
    return spec.root().commandLine();
  }

  private Main main() {
    return (Main) spec.root().userObject();
  }

  PrintWriter out() {
    return main().console().out();
  }

  PrintWriter err() {
    return main().console().err();
  }

  ProgressLine progress() {
    return main().console().progress();
  }

  HadoopOptions hadoop() {
    return main().hadoop();
  }

  FileNames files() {
    return new FileNames(hadoop(), main().console());
  }

  void warn(String text) {
    err().println("spoor: " + Output.safe(text));
  }

  /** Copies a stream with progress. The length is negative if it is not known. */
  void copy(InputStream in, long length, OutputStream to, String name) throws IOException {
    byte[] buffer = new byte[1 << 20];
    long done = 0;
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      to.write(buffer, 0, count);
      done += count;
      progress().at((double) done / (double) length, Figures.size(done) + " of " + name);
    }
  }

  /** Prints one line of text, safely. */
  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  void say(String format, Object... values) {
    out().println(Output.safe(String.format(Locale.ROOT, format, values)));
  }
}
