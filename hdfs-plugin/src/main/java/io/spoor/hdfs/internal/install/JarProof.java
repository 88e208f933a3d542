package io.spoor.hdfs.internal.install;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Proves that a daemon which starts now finds this release's classes, and this site file. */
final class JarProof {
  private JarProof() {}

  /** Throws, naming the cause, unless it is so. */
  static void check(Host host) throws IOException {
    List<Path> entries = entries(host.classPath().ask());
    Optional<Path> jar = first(entries, Keys.POLICY.replace('.', '/') + ".class", host.jar());
    if (jar.isEmpty()) {
      throw new IOException(
          "'hdfs classpath' does not show %s, though %s exists: Hadoop's scripts do not read that profile, or SPOOR_HOME names another place. docs/install.md has the steps by hand"
              .formatted(host.jar(), host.link()));
    }
    if (!Files.isSameFile(jar.get(), host.jar())) {
      throw new IOException(
          "the daemons would load %s in place of %s: remove that copy, or unset SPOOR_HOME"
              .formatted(jar.get(), host.jar()));
    }
    Optional<Path> conf = first(entries, SiteFile.NAME, host.conf());
    if (conf.isEmpty() || !Files.isSameFile(conf.get(), host.conf())) {
      throw new IOException(
          "by 'hdfs classpath' the daemons read %s, and not %s: correct HADOOP_CONF_DIR"
              .formatted(
                  conf.map(other -> "the site file in " + other).orElse("no site file"),
                  host.site()));
    }
    // This process has the daemons' Java, their Hadoop, and that jar.
    for (String name : List.of(Keys.PLUGIN, Keys.POLICY)) {
      try {
        Class.forName(name).getConstructor().newInstance();
      } catch (ReflectiveOperationException | LinkageError e) {
        throw new IOException(name + " does not load on this Hadoop and Java: " + e, e);
      }
    }
  }

  private static List<Path> entries(String classPath) throws IOException {
    List<Path> all = new ArrayList<>();
    for (String entry : classPath.split(":", -1)) {
      Path path = Path.of(entry);
      if (!path.endsWith("*")) {
        all.add(path);
      } else if (Files.isDirectory(path.resolveSibling(""))) {
        try (DirectoryStream<Path> jars =
            Files.newDirectoryStream(path.resolveSibling(""), "*.{jar,JAR}")) {
          jars.forEach(all::add);
        }
      }
    }
    return all.stream().filter(Files::isReadable).toList();
  }

  /** Returns the first entry that holds a resource, or is the one that is meant to. */
  private static Optional<Path> first(List<Path> entries, String resource, Path meant)
      throws IOException {
    for (Path entry : entries) {
      if (Files.isSameFile(entry, meant) || holds(entry, resource)) {
        return Optional.of(entry);
      }
    }
    return Optional.empty();
  }

  private static boolean holds(Path entry, String resource) throws IOException {
    if (Files.isDirectory(entry)) {
      return Files.exists(entry.resolve(resource));
    }
    try (ZipFile jar = new ZipFile(entry.toFile())) {
      return jar.getEntry(resource) != null;
    } catch (ZipException e) {
      // Java passes over such an entry too.
      return false;
    }
  }
}
