package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.cluster.StoredParity;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.text.Figures;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.util.Collection;
import java.util.Locale;
import java.util.NoSuchElementException;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.ipc.RemoteException;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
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
  public abstract static class Root {
    /** Hadoop's generic options, which may stand before or after the command's name. */
    @Mixin protected final HadoopOptions hadoop = new HadoopOptions();

    protected final Console console;

    protected Root(Console console) {
      this.console = console;
    }
  }

  protected CommandLine root() {
    return spec.root().commandLine();
  }

  private Root main() {
    return (Root) spec.root().userObject();
  }

  protected PrintWriter out() {
    return main().console.out();
  }

  protected PrintWriter err() {
    return main().console.err();
  }

  protected ProgressLine progress() {
    return main().console.progress();
  }

  protected HadoopOptions hadoop() {
    return main().hadoop;
  }

  /** Returns the files of names that are local, unless they are URIs. */
  protected FileNames localFiles() {
    return new FileNames(hadoop(), main().console, FileNames.Side.LOCAL);
  }

  /** The same for names on the default file system. */
  protected FileNames clusterFiles() {
    return new FileNames(hadoop(), main().console, FileNames.Side.DEFAULT_FILE_SYSTEM);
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

  protected void sayEach(String format, Collection<?> items) {
    items.forEach(item -> say(format, item));
  }

  /** Fills a new file in HDFS, and returns the most blocks that any of its groups lacks. */
  protected int upload(Input input, AtomicFileWriter out, String name) throws IOException {
    DistributedFileSystem fs = (DistributedFileSystem) out.partial().fs();
    Path file = out.partial().path();
    try (InputStream in = input.open()) {
      copy(in, input.length(), out, name);
      out.finish();
    } catch (RemoteException e) {
      // Hadoop's placement of block groups fails like this if no DataNode can take a block.
      if (NoSuchElementException.class.getName().equals(e.getClassName())) {
        throw new IOException(
            "no DataNode has room for %s under its storage policy, %s: add such storage, or choose another policy with 'hdfs storagepolicies'"
                .formatted(name, fs.getStoragePolicy(file).getName()),
            e);
      }
      throw e;
    }
    return fs.getFileStatus(file).isErasureCoded() ? StoredParity.lacking(fs, file) : 0;
  }
}
