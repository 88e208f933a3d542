package io.spoor.hdfs.internal.cli;

import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.hdfs.internal.config.Policies;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.policy.EcPolicy;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Optional;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code spoor put}. */
@Command(
    name = "put",
    description = "Stores a local file in the balanced layout. Its name gets the ending .balanced.",
    footer = {"", "Example:", "  spoor put --balanced logs.tar /archive/"})
final class PutCommand extends Subcommand {
  @Option(
      names = "--balanced",
      description = "Required: the stored bytes are coded, and only 'spoor get' reads them.")
  private boolean balanced;

  @Option(
      names = "--policy",
      paramLabel = "P",
      description = "An enabled policy (default: the directory's).")
  private @Nullable EcPolicy policy;

  @Option(
      names = {"-f", "--force"},
      description = "Replace a file that exists.")
  private boolean force;

  @Parameters(index = "0", paramLabel = "FILE", description = "The local file.")
  private File source = new File("");

  @Parameters(index = "1", paramLabel = "PATH", description = "The file or directory in HDFS.")
  private String destination = "";

  @Override
  public Integer call() throws IOException {
    if (!balanced) {
      throw new IllegalArgumentException(
          "give --balanced, or store a plain file with 'hdfs dfs -put'");
    }
    if (source.isDirectory() || !source.exists()) {
      throw new FileNotFoundException(
          source + (source.exists() ? " is a directory" : ": no such file"));
    }
    DistributedFileSystem fs = hadoop().fileSystem(new Path(destination));
    Place target = new Place(fs, target(fs));
    target.checkFree(force);
    try (InputStream in = Files.newInputStream(source.toPath());
        AtomicFileWriter out =
            new AtomicFileWriter(
                target,
                BalancedFiles.SUFFIX,
                file ->
                    policy == null
                        ? BalancedFiles.create(fs, file.path())
                        : BalancedFiles.create(fs, file.path(), enabled(fs)))) {
      in.transferTo(out);
      out.commit(force);
    }
    say("%s", target.path().toUri().getPath());
    return 0;
  }

  private Path target(DistributedFileSystem fs) throws IOException {
    Path path = fs.makeQualified(new Path(destination));
    if (destination.endsWith("/") || (fs.exists(path) && fs.getFileStatus(path).isDirectory())) {
      path = new Path(path, new Path(null, null, "./" + source.getName()));
    }
    return path.getName().endsWith(BalancedFiles.SUFFIX)
        ? path
        : new Path(path + BalancedFiles.SUFFIX);
  }

  private ErasureCodingPolicy enabled(DistributedFileSystem fs) throws IOException {
    return fs.getAllErasureCodingPolicies().stream()
        .filter(
            info ->
                info.isEnabled()
                    && Policies.of(info.getPolicy()).equals(Optional.ofNullable(policy)))
        .findAny()
        .orElseThrow(() -> new IOException(policy + " is not enabled: see 'hdfs ec -listPolicies'"))
        .getPolicy();
  }
}
