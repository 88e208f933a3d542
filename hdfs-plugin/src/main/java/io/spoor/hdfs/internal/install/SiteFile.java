package io.spoor.hdfs.internal.install;

import io.spoor.hdfs.internal.cluster.Failures;
import io.spoor.hdfs.internal.files.AtomicFileWriter;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.jspecify.annotations.Nullable;

/** An hdfs-site.xml as it was read, and what Hadoop makes of it or of another text in its place. */
final class SiteFile {
  static final String NAME = "hdfs-site.xml";

  /** Stands for a file that does not exist. */
  static final SiteText BLANK =
      new SiteText(
          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<configuration>\n</configuration>\n");

  final Path directory;

  /** Past any link. */
  final Path path;

  final boolean exists;
  final SiteText text;
  final Configuration conf;
  private final byte[] bytes;
  private final Charset charset;
  private Map.Entry<SiteText, Configuration> latest;

  SiteFile(Path directory) throws IOException {
    this.directory = directory;
    Path named = directory.resolve(NAME);
    exists = Files.exists(named, LinkOption.NOFOLLOW_LINKS);
    if (exists && !Files.isRegularFile(named)) {
      throw new IOException(named + " is no file, or is a link that leads nowhere");
    }
    if (!exists && !Files.exists(directory.resolve("core-site.xml"))) {
      throw new IOException(
          directory + " holds no site file: set HADOOP_CONF_DIR to the daemons' directory");
    }
    path = Files.isSymbolicLink(named) ? named.toRealPath() : named;
    bytes = exists ? Files.readAllBytes(path) : BLANK.text().getBytes(StandardCharsets.UTF_8);
    conf = load(directory, bytes);
    try {
      charset =
          Charset.forName(
              XMLInputFactory.newInstance()
                  .createXMLStreamReader(new ByteArrayInputStream(bytes))
                  .getEncoding());
    } catch (XMLStreamException e) {
      throw new IOException(path + ": " + Failures.describe(e), e);
    }
    text = new SiteText(new String(bytes, charset));
    if (!Arrays.equals(encode(text), bytes)) {
      throw new IOException(path + " has bytes that are not " + charset + ": save it as UTF-8");
    }
    if (!text.isConfiguration()) {
      throw new IOException(path + " is XML, but not a Hadoop configuration");
    }
    latest = new AbstractMap.SimpleImmutableEntry<>(text, conf);
  }

  private byte[] encode(SiteText edited) {
    return edited.text().getBytes(charset);
  }

  /** Returns what a daemon would read, if the file had another text. */
  Configuration read(SiteText edited) throws IOException {
    if (!latest.getKey().equals(edited)) {
      latest = new AbstractMap.SimpleImmutableEntry<>(edited, load(directory, encode(edited)));
    }
    return latest.getValue();
  }

  private static Configuration load(Path directory, byte[] site) throws IOException {
    Configuration conf = new HdfsConfiguration();
    conf.setClassLoader(new Resources(directory, site));
    try {
      conf.size();
    } catch (RuntimeException e) {
      throw new IOException(
          "Hadoop cannot load the site files in %s: %s"
              .formatted(directory, Failures.describe(e).replaceAll("\\s+", " ")),
          e);
    }
    return conf;
  }

  /** Puts the directory first, as Hadoop's scripts do, and serves the site file from memory. */
  private static final class Resources extends ClassLoader {
    private final Path directory;
    private final byte[] site;

    Resources(Path directory, byte[] site) {
      super(SiteFile.class.getClassLoader());
      this.directory = directory;
      this.site = site;
    }

    @Override
    public @Nullable URL getResource(String name) {
      File file = new File(directory.toFile(), name);
      try {
        if (name.equals(NAME)) {
          return new URL(null, file.toURI().toString(), new FromMemory(site));
        }
        return file.isFile() ? file.toURI().toURL() : super.getResource(name);
      } catch (MalformedURLException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static final class FromMemory extends URLStreamHandler {
    private final byte[] content;

    FromMemory(byte[] content) {
      this.content = content;
    }

    @Override
    protected URLConnection openConnection(URL address) {
      return new URLConnection(address) {
        @Override
        public void connect() {}

        @Override
        public InputStream getInputStream() {
          return new ByteArrayInputStream(content);
        }
      };
    }
  }

  /** Returns why this command may not replace the file. */
  List<String> obstacles() throws IOException {
    List<String> all = new ArrayList<>();
    if (exists) {
      Managers.sign(path.toRealPath(), text, Files::exists)
          .ifPresent(
              sign ->
                  all.add(
                      "%s belongs to a configuration manager, since %s: make the changes there, as --dry-run prints them"
                          .formatted(path, sign)));
      if ((Integer) Files.getAttribute(path, "unix:nlink") > 1) {
        all.add(path + " has a second hard link, which would keep the old text: use a soft link");
      }
    }
    Stream.of(model(), path.resolveSibling(""), directory)
        .filter(each -> !Files.isWritable(each))
        .findFirst()
        .ifPresent(each -> all.add(Profile.unwritable(each)));
    return all;
  }

  /** Returns the file whose owners and rights all that is written gets. */
  Path model() {
    return exists ? path : directory.resolve("core-site.xml");
  }

  /** Writes another text beside the file. It takes the file's place by {@link #commit}. */
  AtomicFileWriter stage(SiteText edited) throws IOException {
    return Twins.stage(path, model(), encode(edited));
  }

  boolean isUnchanged() throws IOException {
    return exists ? holds(path, text) : !Files.exists(path);
  }

  void commit(AtomicFileWriter staged) throws IOException {
    if (!isUnchanged()) {
      throw new IOException(path + " has been changed meanwhile: run this again");
    }
    staged.commit(true);
  }

  /** Keeps the bytes that were read, under a name that no other copy has. */
  Optional<Path> keepCopy(String ending) throws IOException {
    if (!exists) {
      return Optional.empty();
    }
    Path copy = copyFor(ending, text);
    Twins.write(copy, path, bytes);
    return Optional.of(copy);
  }

  /** Returns the copy that has some content, or else a free name. */
  Path copyFor(String ending, SiteText content) throws IOException {
    Path copy = directory.resolve(NAME + ending);
    for (int number = 2; Files.exists(copy) && !holds(copy, content); number++) {
      copy = directory.resolve(NAME + ending + "." + number);
    }
    return copy;
  }

  private boolean holds(Path file, SiteText content) throws IOException {
    return Files.isRegularFile(file) && Arrays.equals(Files.readAllBytes(file), encode(content));
  }
}
