package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Place;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor get}. */
@Command(
    name = "get",
    description = "Copies the original bytes of a balanced file to a local file.",
    footer = {"", "Example:", "  spoor get /archive/logs.tar.balanced ."})
final class GetCommand extends Subcommand {
  @Option(
      names = {"-f", "--force"},
      description = "Replace a file that exists.")
  private boolean force;

  @Parameters(
      index = "0",
      paramLabel = "PATH",
      description = "The file in HDFS; the ending .balanced may be left out.")
  private String source = "";

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "FILE",
      description = "The local file or directory (default: here).")
  private Path destination = Path.of(".");

  @Override
  public Integer call() throws IOException {
    var path = new org.apache.hadoop.fs.Path(source);
    var marked = new org.apache.hadoop.fs.Path(source + BalancedFiles.SUFFIX);
    DistributedFileSystem fs = hadoop().fileSystem(path);
    if (!source.endsWith(BalancedFiles.SUFFIX) && (fs.exists(marked) || !fs.exists(path))) {
      path = marked;
    }
    try (InputStream in = BalancedFiles.open(fs, path)) {
      String name =
          path.getName().substring(0, path.getName().length() - BalancedFiles.SUFFIX.length());
      save(in, Files.isDirectory(destination) ? destination.resolve(name) : destination);
    }
    return 0;
  }

  private void save(InputStream in, Path name) throws IOException {
    Place target = hadoop().place(name.toAbsolutePath().toString(), true);
    target.checkFree(force);
    try (AtomicFileWriter out = new AtomicFileWriter(target)) {
      in.transferTo(out);
      out.commit(force);
    }
  }
}
