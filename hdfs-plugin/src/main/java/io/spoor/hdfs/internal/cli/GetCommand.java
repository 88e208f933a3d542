package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.balanced.BalancedFiles;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Objects;
import java.util.UUID;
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

  /** The final name appears only once the file is whole. */
  private void save(InputStream in, Path target) throws IOException {
    if (Files.exists(target) && !(force && Files.isRegularFile(target))) {
      throw new IOException(target + " exists; a file is replaced with --force");
    }
    Path partial = target.toAbsolutePath().resolveSibling("._COPYING_" + UUID.randomUUID());
    if (!Files.isDirectory(Objects.requireNonNull(partial.getParent()))) {
      throw new FileNotFoundException("no directory " + partial.getParent());
    }
    partial.toFile().deleteOnExit();
    try {
      Files.copy(in, partial);
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
