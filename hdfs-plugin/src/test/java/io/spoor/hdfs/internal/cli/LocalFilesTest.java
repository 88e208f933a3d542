package io.spoor.hdfs.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonParser;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.util.ECPolicyLoader;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands have the habits of cp. The file f has the archive a. */
class LocalFilesTest {
  @TempDir Path work;
  private final byte[] bytes = new byte[100_003];

  /** Names that begin with a slash lie in the test's directory. */
  private CommandRun spoor(String line) {
    return CommandRun.of(
        Stream.of(line.split(" "))
            .map(word -> word.matches("/(?!dev/).*") ? work + word : word)
            .toArray(String[]::new));
  }

  private Path at(String name) {
    return work.resolve(name);
  }

  private String mode(String name) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(at(name)));
  }

  private void chmod(String name, String mode) throws IOException {
    Files.setPosixFilePermissions(at(name), PosixFilePermissions.fromString(mode));
  }

  @BeforeEach
  void encode() throws IOException {
    new Random(1).nextBytes(bytes);
    Files.write(at("f"), bytes);
    spoor("shards encode --code rs:9,6 /f /a").succeeds();
  }

  @Test
  void aDashIsStandardInputOrOutput() {
    CommandRun decoded = spoor("shards decode /a -").succeeds();
    assertThat(decoded.bytes()).isEqualTo(bytes);
    assertThat(decoded.err()).contains("SHA-256");
    assertThat(spoor("shards decode --json /a -").bytes()).isEqualTo(bytes);
    InputStream standard = System.in;
    System.setIn(new ByteArrayInputStream(bytes));
    try {
      spoor("shards encode --code rs:9,6 - /b").succeeds();
    } finally {
      System.setIn(standard);
    }
    assertThat(at("b/manifest")).hasSameBinaryContentAs(at("a/manifest"));
    assertThat(at("b").toFile().list()).hasSize(10);
  }

  @Test
  void aFullDiskBehindStandardOutputIsAnError() throws IOException {
    OutputStream closed = OutputStream.nullOutputStream();
    closed.close();
    assertThat(
            Main.run(
                new PrintStream(closed),
                new PrintStream(OutputStream.nullOutputStream()),
                "shards",
                "decode",
                work + "/a",
                "-"))
        .isEqualTo(2);
    spoor("shards decode /a /dev/null").succeeds();
  }

  @Test
  void aTargetMayBeADirectory() throws IOException {
    spoor("shards decode /a /new/").isRefused("no directory");
    assertThat(at("new")).doesNotExist();
    Files.createDirectory(at("new"));
    spoor("shards decode /a /new/").succeeds();
    assertThat(at("new/a")).hasBinaryContent(bytes);
  }

  @Test
  void overwritingKeepsTheModeAndWritesThroughALink() throws IOException {
    Files.writeString(at("g"), "old");
    chmod("g", "rwx-w----");
    Files.createSymbolicLink(at("link"), Path.of("g"));
    spoor("shards decode /a /link").isRefused("--force");
    spoor("shards decode -f /a /link").succeeds();
    assertThat(at("link")).isSymbolicLink();
    assertThat(at("g")).hasBinaryContent(bytes);
    assertThat(mode("g")).isEqualTo("rwx-w----");
    Files.createSymbolicLink(at("loop"), Path.of("loop"));
    spoor("shards decode -f /a /loop").isRefused("leads nowhere");
  }

  @Test
  void noCommandOverwritesItsInput() throws IOException {
    Files.createSymbolicLink(at("link"), at("a/shard-002"));
    Files.createSymbolicLink(at("alias"), at("a"));
    Files.createLink(at("hard"), at("a/shard-003"));
    Files.delete(at("a/shard-004"));
    for (String target :
        List.of("/a/shard-001", "/a/manifest", "/link", "/hard", "/alias/shard-004")) {
      spoor("shards decode -f /a " + target).isRefused("own input");
    }
    spoor("get -f --policy RS-6-3 /f /f").isRefused("own input");
    assertThat(spoor("shards verify /a").out()).contains("8 of 9 shards are sound");
  }

  @Test
  void whatComesFromAPrivateFileStaysPrivate() throws IOException {
    chmod("f", "rw-------");
    spoor("shards encode --code rs:9,6 /f /b").succeeds();
    Files.delete(at("b/shard-000"));
    Files.delete(at("b/manifest"));
    spoor("shards repair /b").succeeds();
    spoor("shards decode /b /g").succeeds();
    for (String name : List.of("b/shard-000", "b/shard-008", "b/manifest", "g")) {
      assertThat(mode(name)).as(name).isEqualTo("rw-------");
    }
  }

  @Test
  void repairMendsWhatALinkLeadsToUnlessThatIsForeign() throws IOException {
    byte[] sound = Files.readAllBytes(at("a/shard-001"));
    Files.write(at("elsewhere"), Arrays.copyOf(sound, 500));
    for (Map.Entry<String, String> link :
        Map.of("a/shard-001", "elsewhere", "a/shard-002", "a/shard-003").entrySet()) {
      Files.delete(at(link.getKey()));
      Files.createSymbolicLink(at(link.getKey()), at(link.getValue()));
    }
    spoor("shards repair /a").succeeds();
    assertThat(at("a/shard-001")).isSymbolicLink();
    assertThat(at("elsewhere")).hasBinaryContent(sound);
    spoor("shards verify /a").succeeds();
  }

  @Test
  void decodeDoesWithoutAManifest() throws IOException {
    Files.delete(at("a/manifest"));
    Files.delete(at("a/shard-000"));
    assertThat(spoor("shards decode /a /g").succeeds().err()).contains("manifest is missing");
    assertThat(at("g")).hasBinaryContent(bytes);
    assertThat(at("a/manifest")).doesNotExist();
  }

  @Test
  void aManifestIsReadAsEditorsSaveIt() throws IOException {
    String text = Files.readString(at("a/manifest"));
    for (String saved :
        List.of(
            text.replace("\n", "\r\n"),
            text + "\n",
            text.strip(),
            "\ufeff" + text,
            text.replace("\n", " \r"),
            text.replace(" ", "\t"))) {
      Files.writeString(at("a/manifest"), saved);
      spoor("shards verify /a").succeeds();
    }
    Files.writeString(at("a/manifest"), text, StandardCharsets.UTF_16);
    spoor("shards verify /a").succeeds();
  }

  @Test
  void globsAndSeveralNames() throws IOException {
    spoor("shards encode --code rs:4,2 /[f] /a2").succeeds();
    Files.delete(at("a2/shard-001"));
    CommandRun both = spoor("shards verify --json /a*");
    assertThat(both.exit()).isOne();
    assertThat(JsonParser.parseString(both.out()).getAsJsonArray()).hasSize(2);
    spoor("shards decode /a* /g").isRefused("matches 2 names");
    assertThat(spoor("shards repair --missing /nothing /a2").exit()).isEqualTo(2);
    spoor("shards verify /a /a2").succeeds();
  }

  @Test
  void aBrokenConfigurationIsNamedWithItsLine() throws IOException {
    Files.writeString(at("site.xml"), "<configuration>\n<property>\n<name>a");
    spoor("-conf /site.xml shards verify /a").isRefused("site.xml, line 3");
    Files.writeString(at("site.xml"), "<html/>");
    spoor("-conf /site.xml shards verify /a").isRefused("not a Hadoop configuration");
  }

  @Test
  void aMangledNameIsRefused() {
    spoor("shards decode /a /caf\ufffd").isRefused("locale");
  }

  /** Hadoop's own loader reads the policies. */
  @ParameterizedTest
  @CsvSource({"UTF-8, '', false", "UTF-8, \ufeff, true", "UTF-16, '', true"})
  void xmlIsReadAsEditorsSaveIt(Charset charset, String mark, boolean windows) throws IOException {
    UnaryOperator<String> saved =
        text ->
            mark
                + (text.replaceAll("encoding=\"[^\"]*\"", "encoding=\"" + charset + "\"") + "\n\n")
                    .replace("\n", windows ? "\r\n" : "\n");
    Files.writeString(
        at("policies.xml"),
        saved.apply(Files.readString(Path.of("../policies/brs-policies.xml"))),
        charset);
    assertThat(new ECPolicyLoader().loadPolicy(at("policies.xml").toString()))
        .extracting(ErasureCodingPolicy::getName)
        .containsExactly("BRS-6-3-1024k", "BRS-10-4-1024k", "BRS-10-5-1024k");
    String site =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<configuration><property>\n\t<name>fs.defaultFS</name>\n\t<value>\nfile:///\n</value>\n</property></configuration>";
    Files.writeString(at("site.xml"), saved.apply(site), charset);
    spoor("-conf /site.xml shards verify /a").succeeds();
  }
}
