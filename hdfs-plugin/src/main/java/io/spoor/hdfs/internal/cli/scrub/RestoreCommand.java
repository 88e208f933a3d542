package io.spoor.hdfs.internal.cli.scrub;

import io.spoor.hdfs.internal.cli.support.Subcommand;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Replacement;
import java.io.FileNotFoundException;
import java.io.IOException;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code spoor restore}. */
@Command(
    name = "restore",
    description = {
      "Replaces the bytes of a file in HDFS by a salvaged reading or a backup of the same length.",
      "The file keeps its owner, group, mode, ACL, attributes and policies."
    },
    footer = {"", "Example:", "  spoor restore saved/reading-01-part-7 /data/part-7"})
public final class RestoreCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "READING", description = "A local file, or a URI.")
  private String reading = "";

  @Parameters(index = "1", paramLabel = "FILE", description = "The file in HDFS.")
  private String name = "";

  @Override
  public Integer call() throws IOException {
    Place source = localFiles().only(reading);
    Input input = Input.of(source);
    Place file = clusterFiles().only(name);
    DistributedFileSystem fs = hadoop().service(file.path()).fs();
    FileStatus old =
        file.status()
            .filter(FileStatus::isFile)
            .orElseThrow(() -> new FileNotFoundException(file + " is no file"));
    if (input.length() != old.getLen()) {
      throw new IOException(
          "%s is no reading of %s: that has %d bytes, and this %d"
              .formatted(source, file, old.getLen(), input.length()));
    }
    requireUnchanged(fs, old);
    try (AtomicFileWriter out = new Replacement(fs, file).start()) {
      if (upload(input, out, file.name()) > 0) {
        throw new IOException(
            "too few DataNodes took the new blocks, so " + file + " stays as it is");
      }
      requireUnchanged(fs, old);
      out.commit(true);
    }
    say("Restored %s. Jobs that have it open must open it again.", name);
    return 0;
  }

  private static void requireUnchanged(DistributedFileSystem fs, FileStatus old)
      throws IOException {
    FileStatus now = fs.getFileStatus(old.getPath());
    if (!fs.isFileClosed(old.getPath()) || now.getModificationTime() != old.getModificationTime()) {
      throw new IOException(old.getPath() + " is being written, so it stays as it is");
    }
  }
}
