package io.spoor.hdfs.internal.cli.support;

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
public abstract class Subcommand implements Callable<Integer> {
  /** The exit code of a command that ran, and found something wrong. */
  public static final int FOUND = 1;

  /** The exit code of a command that could not run. */
  public static final int FAILED = 2;

  @Spec private CommandSpec spec;

  /** What the command at the top holds for all those below it. */
  public interface Root {
    Console console();

    HadoopOptions hadoop();
  }

  protected CommandLine root() {
    return spec.root().commandLine();
  }

  private Root main() {
    return (Root) spec.root().userObject();
  }

  protected PrintWriter out() {
    return main().console().out();
  }

  protected PrintWriter err() {
    return main().console().err();
  }

  protected ProgressLine progress() {
    return main().console().progress();
  }

  protected HadoopOptions hadoop() {
    return main().hadoop();
  }

  protected FileNames files() {
    return new FileNames(hadoop(), main().console());
  }

  protected void warn(String text) {
    err().println("spoor: " + Output.safe(text));
  }

  /** Copies a stream with progress. The length is negative if it is not known. */
  protected void copy(InputStream in, long length, OutputStream to, String name)
      throws IOException {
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
  protected void say(String format, Object... values) {
    out().println(Output.safe(String.format(Locale.ROOT, format, values)));
  }
}
