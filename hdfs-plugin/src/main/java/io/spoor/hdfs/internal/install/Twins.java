package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.files.AtomicFileWriter;
import io.spoor.hdfs.internal.files.Modes;
import io.spoor.hdfs.internal.files.Place;
import java.io.FileOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.RawLocalFileSystem;

/**
 * Writes local files that just those can read who can read another one. A daemon must not lose its
 * site file, and the copy of one may hold passwords.
 */
final class Twins {
  private Twins() {}

  static void write(Path target, Path model, byte[] content) throws IOException {
    try (AtomicFileWriter out = stage(target, model, content)) {
      out.commit(true);
    }
  }

  /** Returns the file whole and on disk, under a temporary name. */
  static AtomicFileWriter stage(Path target, Path model, byte[] content) throws IOException {
    RawLocalFileSystem local = new RawLocalFileSystem();
    local.initialize(URI.create("file:///"), new Configuration(false));
    AtomicFileWriter out =
        new AtomicFileWriter(
            new Place(local, new org.apache.hadoop.fs.Path(target.toUri())),
            "",
            Modes.OWNER,
            partial -> {
              // Java can pass on an ACL or a security label only by copying.
              Path file = partial.local().orElseThrow();
              Files.copy(model, file, StandardCopyOption.COPY_ATTRIBUTES);
              return new FileOutputStream(file.toFile());
            });
    try {
      String rights = "unix:uid,gid,mode";
      if (!Files.readAttributes(out.partial().local().orElseThrow(), rights)
          .equals(Files.readAttributes(model, rights))) {
        throw new IOException(
            "this user cannot give %s the owner, group and mode of %s: run this as root"
                .formatted(target, model.equals(target) ? "the old one" : model));
      }
      out.write(content);
      out.finish();
      return out;
    } catch (IOException e) {
      out.close();
      throw e;
    }
  }
}
