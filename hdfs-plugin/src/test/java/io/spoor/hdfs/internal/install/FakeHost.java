package io.spoor.hdfs.internal.install;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;

/** A configuration directory and a release, with a class path that follows the link. */
final class FakeHost {
  final Path root;
  final Path conf;
  final Path site;
  Host host;

  /** What the class path has before the directory. */
  String before = "";

  boolean readsProfiles = true;

  FakeHost(Path root) throws IOException {
    this.root = root;
    conf = Files.createDirectory(root.resolve("conf"));
    site = conf.resolve("hdfs-site.xml");
    unpack("spoor-1");
  }

  static String property(String key, Object value) {
    return "  <property>\n    <name>%s</name>\n    <value>%s</value>\n  </property>\n"
        .formatted(key, value);
  }

  static String site(String body) {
    return "<?xml version=\"1.0\"?>\n<configuration>\n" + body + "</configuration>\n";
  }

  void unpack(String name) throws IOException {
    host = new Host(root.resolve(name), conf, this::classPath);
    Files.createDirectories(host.jar().getParent());
    Files.createDirectories(host.profile().getParent());
    Files.writeString(host.profile(), "");
    try (ZipOutputStream jar = new ZipOutputStream(Files.newOutputStream(host.jar()))) {
      jar.putNextEntry(new ZipEntry("io/spoor/hdfs/SpoorPlacementPolicy.class"));
    }
    try (Stream<Path> all = Files.walk(host.release())) {
      for (Path each : all.toList()) {
        chmod(each, "rwxr-xr-x");
      }
    }
  }

  static void chmod(Path file, String mode) throws IOException {
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
  }

  private String classPath() throws IOException {
    return before
        + conf
        + (readsProfiles && Files.exists(host.link())
            ? ":" + host.link().toRealPath().getParent().resolveSibling("lib/spoor.jar")
            : "");
  }

  void write(String body) throws IOException {
    Files.writeString(site, site(body));
  }

  void edit(String old, String text) throws IOException {
    assertThat(site).content().contains(old);
    Files.writeString(site, Files.readString(site).replace(old, text));
  }

  Changes install() throws IOException {
    Installer installer = new Installer(host);
    installer.apply();
    return installer.changes();
  }

  Changes uninstall() throws IOException {
    Uninstaller uninstaller = new Uninstaller(host);
    uninstaller.apply();
    return uninstaller.changes();
  }

  /** Reads the file with Hadoop alone. */
  Configuration read() throws IOException {
    HdfsConfiguration.init();
    Configuration read = new Configuration(false);
    read.addResource(site.toUri().toURL());
    return read;
  }

  /** Returns all that is in the directory, to the byte. */
  Map<Path, String> contents() throws IOException {
    Map<Path, String> contents = new TreeMap<>();
    try (Stream<Path> all = Files.walk(conf)) {
      for (Path each : all.toList()) {
        contents.put(
            each,
            Files.isSymbolicLink(each)
                ? "to " + Files.readSymbolicLink(each)
                : Files.isDirectory(each)
                    ? ""
                    : Files.readAttributes(each, "unix:uid,gid,mode")
                        + Files.readString(each, StandardCharsets.ISO_8859_1));
      }
    }
    return contents;
  }
}
