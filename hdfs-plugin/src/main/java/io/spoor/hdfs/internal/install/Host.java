package io.spoor.hdfs.internal.install;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Path;

/**
 * What an installation joins.
 *
 * @param release the unpacked release
 * @param conf the daemons' configuration directory
 */
public record Host(Path release, Path conf, ClassPath classPath) {

  /** The class path of a daemon that would start now. */
  public interface ClassPath {
    String ask() throws IOException;
  }

  /** Returns a host whose daemons start through an {@code hdfs} script. */
  public static Host of(Path release, Path conf, String hdfs) {
    return new Host(release.toAbsolutePath(), conf.toAbsolutePath(), () -> ask(hdfs));
  }

  private static String ask(String hdfs) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(hdfs, "classpath").redirectError(new File("/dev/null"));
    // What this shell adds, a daemon need not have.
    builder.environment().remove("HADOOP_CLASSPATH");
    Process script = builder.start();
    script.getOutputStream().close();
    try (InputStream in = script.getInputStream()) {
      // hadoop-env.sh may have printed lines of its own.
      return new String(in.readAllBytes(), Charset.defaultCharset())
          .lines()
          .reduce("", (earlier, last) -> last);
    }
  }

  public Path site() {
    return conf.resolve(SiteFile.NAME);
  }

  /** Returns where Hadoop's scripts look for Spoor's shell profile. */
  public Path link() {
    return conf.resolve("shellprofile.d/spoor.sh");
  }

  public Path profile() {
    return release.resolve("shellprofile.d/spoor.sh");
  }

  Path jar() {
    return release.resolve("lib/spoor.jar");
  }
}
