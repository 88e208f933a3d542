package io.spoor.hdfs.internal.cli.support;

import io.spoor.hdfs.internal.cluster.Failures;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.HdfsConfiguration;

/** Loads Hadoop's configuration. Hadoop itself takes one that it cannot find for an empty one. */
final class SiteFiles {
  static final String DIRECTORY = "HADOOP_CONF_DIR";

  private static final List<String> NAMES = List.of("core-site.xml", "hdfs-site.xml");

  private SiteFiles() {}

  /** Returns the site files on the class path with some more, or throws and names what is wrong. */
  static Configuration load(List<File> more) throws IOException {
    checkDirectory();
    for (String name : NAMES) {
      URL found = Thread.currentThread().getContextClassLoader().getResource(name);
      if (found != null) {
        check(found);
      }
    }
    Configuration conf = new HdfsConfiguration();
    for (File file : more) {
      if (!file.isFile()) {
        throw new FileNotFoundException("no configuration file " + file);
      }
      check(file.toURI().toURL());
      conf.addResource(new org.apache.hadoop.fs.Path(file.toURI()));
    }
    try {
      conf.size();
    } catch (RuntimeException e) {
      throw new IOException(
          "Hadoop cannot load its configuration: " + Failures.describe(e).replaceAll("\\s+", " "),
          e);
    }
    return conf;
  }

  private static String directory() {
    return Objects.requireNonNullElse(System.getenv(DIRECTORY), "");
  }

  private static void checkDirectory() throws IOException {
    if (directory().isEmpty()) {
      return;
    }
    Path directory = Path.of(directory());
    if (!Files.isDirectory(directory) || !Files.isExecutable(directory)) {
      throw new IOException(
          "%s is '%s', which is no directory that can be read: correct it, or unset it"
              .formatted(DIRECTORY, directory));
    }
    for (String name : NAMES) {
      Path file = directory.resolve(name);
      if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)
          && !(Files.isRegularFile(file) && Files.isReadable(file))) {
        throw new IOException(file + ", in " + DIRECTORY + ", cannot be read");
      }
    }
  }

  /** Throws if the default file system is the local one only because the site files are missing. */
  static void checkDefault(Configuration conf) throws IOException {
    String[] sources = conf.getPropertySources(FileSystem.FS_DEFAULT_NAME_KEY);
    if (!directory().isEmpty()
        && NAMES.stream().noneMatch(name -> new File(directory(), name).exists())
        && Arrays.equals(sources, new String[] {"core-default.xml"})) {
      throw new IOException(
          "%s is '%s', which holds no core-site.xml: correct it, or give -fs"
              .formatted(DIRECTORY, directory()));
    }
  }

  /** The factory finds the parser that Hadoop uses, which would log a stack trace there. */
  private static void check(URL file) throws IOException {
    String name = URI.create(file.toString()).getSchemeSpecificPart();
    boolean configures = false;
    try (InputStream in = file.openStream()) {
      XMLStreamReader xml =
          XMLInputFactory.newInstance().createXMLStreamReader(file.toString(), in);
      while (xml.hasNext()) {
        configures |=
            xml.next() == XMLStreamConstants.START_ELEMENT
                && xml.getLocalName().matches("configuration|property");
      }
    } catch (XMLStreamException e) {
      throw new IOException(
          "%s%s: not a Hadoop configuration in well-formed XML: %s"
              .formatted(
                  name,
                  e.getLocation() == null ? "" : ", line " + e.getLocation().getLineNumber(),
                  String.valueOf(e.getMessage())
                      .replaceAll("(?s)\\s+at \\[row.*", "")
                      .replaceAll("\\s+", " ")),
          e);
    }
    if (!configures) {
      throw new IOException(name + " is XML, but not a Hadoop configuration");
    }
  }
}
