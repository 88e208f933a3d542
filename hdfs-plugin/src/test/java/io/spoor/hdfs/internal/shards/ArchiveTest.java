package io.spoor.hdfs.internal.shards;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.files.Input;
import io.spoor.hdfs.internal.files.PartialFiles;
import io.spoor.hdfs.internal.files.Place;
import io.spoor.hdfs.internal.files.Target;
import io.spoor.hdfs.internal.shards.format.ArchiveDirectory;
import io.spoor.hdfs.internal.shards.format.Geometry;
import io.spoor.hdfs.internal.shards.format.Manifest;
import io.spoor.hdfs.internal.shards.format.ShardCode;
import io.spoor.hdfs.internal.text.Progress;
import io.spoor.internal.codec.Sha256;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalInt;
import java.util.Random;
import java.util.concurrent.CancellationException;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest {
  /** A real file of some megabytes that every JDK has. */
  private static final Path REAL = Path.of(System.getProperty("java.home"), "lib", "ct.sym");

  private final Random random = new Random(1);
  @TempDir Path work;

  private Place place(Path path) throws IOException {
    return new Place(
        FileSystem.getLocal(new Configuration()),
        new org.apache.hadoop.fs.Path(work.resolve(path).toUri()));
  }

  private Archive archive(String directory) throws IOException {
    return new Archive(place(Path.of(directory)), Progress.NONE);
  }

  private Path noise(int length) throws IOException {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return Files.write(work.resolve("file" + random.nextInt()), bytes);
  }

  private Archive encode(String code, Path file) throws IOException {
    archive("a").encode(ShardCode.parse(code), Input.of(place(file)), OptionalInt.empty());
    return archive("a");
  }

  private Path shard(int index) {
    return work.resolve("a").resolve(ArchiveDirectory.name(index));
  }

  private void spoil(int index, long offset, int length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(shard(index).toFile(), "rw")) {
      byte[] bytes = new byte[length];
      file.seek(Geometry.HEADER + offset);
      file.readFully(bytes);
      for (int i = 0; i < length; i++) {
        bytes[i] ^= (byte) (1 + random.nextInt(255));
      }
      file.seek(Geometry.HEADER + offset);
      file.write(bytes);
    }
  }

  private Findings decodesTo(Archive archive, Path file) throws IOException {
    Findings findings = archive.decode(Target.of(place(Path.of("out")), true));
    assertThat(Files.mismatch(work.resolve("out"), file)).isEqualTo(-1);
    return findings;
  }

  private List<Integer> some(int count, int of) {
    return random.ints(0, of).distinct().limit(count).sorted().boxed().toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ' ',
      value = {
        "hermitian:8,4 24",
        "hermitian:64,40 144",
        "hermitian:160,30 175",
        "tower:12,6 36",
        "tower:48,24 112",
        "tower:192,96 504",
        "folded:15,5 40",
        "rs:14,10 50",
        "rs:256,128 255",
        "balanced:15,10 48",
        "balanced:40,20 135",
        "rs:2,1 8"
      })
  void repairsOneShardCheaplyAndSurvivesAllItPromises(String name, int bits) throws IOException {
    Path file = noise(100_003);
    Archive archive = encode(name, file);
    ShardCode code = ShardCode.parse(name);
    for (int losses : new int[] {1, Math.min(2, code.sureLosses()), code.sureLosses()}) {
      List<Integer> lost = some(losses, code.shards());
      byte[] original = Files.readAllBytes(shard(lost.get(0)));
      for (int index : lost) {
        Files.delete(shard(index));
      }
      assertThat(decodesTo(archive, file).faults()).containsOnlyKeys(lost);
      assertThat(archive.repair().drawn().bits().values().stream().mapToDouble(b -> b).sum())
          .isBetween((double) bits, losses == 1 ? bits : 8.0 * code.dataShards());
      assertThat(shard(lost.get(0))).hasBinaryContent(original);
      assertThat(archive.verify().faults()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 96, 97, 4_194_272, 4_194_273, 9_000_000})
  void keepsEveryLength(int length) throws IOException {
    Path file = noise(length);
    Archive archive = encode("rs:4,2", file);
    Files.delete(shard(0));
    decodesTo(archive, file);
    assertThat(Files.size(shard(1))).isLessThan(length / 2 + 500);
  }

  @Test
  void aRealFileSurvivesSevenWrongShardsOfFifteen() throws IOException {
    Archive archive = encode("folded:15,5", REAL);
    List<Integer> wrong = List.of(0, 2, 3, 7, 8, 11, 14);
    for (int index : wrong) {
      spoil(index, 0, (int) Files.size(shard(index)) - Geometry.HEADER);
    }
    assertThat(decodesTo(archive, REAL).located()).isEqualTo(wrong);
  }

  @ParameterizedTest
  @ValueSource(strings = {"folded:15,5", "rs:15,5"})
  void onlyAFoldedCodeSurvivesDamageInEveryShard(String code) throws IOException {
    Path file = noise(8_000_000);
    Archive archive = encode(code, file);
    Geometry geometry = archive.verify().geometry();
    assertThat(geometry.stripes()).isEqualTo(3);
    for (int i = 0; i < 21; i++) {
      spoil(i % 15, (long) (i / 7) * geometry.cell() + random.nextInt(geometry.cell()), 1);
    }
    assertThat(archive.verify().faults()).hasSize(15);
    assertThat(archive.verify().recoverable()).isEqualTo(code.startsWith("folded"));
    if (code.startsWith("folded")) {
      decodesTo(archive, file);
      archive.repair();
      assertThat(archive.verify().faults()).isEmpty();
    } else {
      assertThatThrownBy(() -> decodesTo(archive, file))
          .hasMessageContaining("cannot be recovered");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"folded:15,5", "tower:48,20", "balanced:15,5"})
  void wrongShardsGiveExactBytesOrNone(String name) throws IOException {
    Path file = noise(50_000);
    Archive archive = encode(name, file);
    ShardCode code = ShardCode.parse(name);
    for (int index = 0; index < code.sureLosses(); index++) {
      spoil(index, 7, 100);
    }
    assertThat(decodesTo(archive, file).faults()).hasSize(code.sureLosses());
    Files.delete(work.resolve("out"));
    for (int index = code.sureLosses(); index <= code.shards() - code.dataShards(); index++) {
      spoil(index, 7, 100);
    }
    assertThatThrownBy(() -> decodesTo(archive, file))
        .hasMessageContaining("is sure to survive " + code.sureLosses());
    assertThatThrownBy(archive::repair).hasMessageContaining("do not suffice");
    assertThat(archive.verify().recoverable()).isFalse();
    assertThat(work.toFile().list()).hasSize(2);
    assertThat(work.resolve("a").toFile().list()).hasSize(code.shards() + 1);
  }

  @Test
  void namesEachFaultAndKeepsAForeignShard() throws IOException {
    Path file = noise(10_000);
    Archive archive = encode("hermitian:64,40", file);
    archive("b")
        .encode(
            ShardCode.parse("hermitian:64,40"),
            Input.of(place(noise(10_000))),
            OptionalInt.empty());
    Files.delete(shard(0));
    Files.write(shard(1), Arrays.copyOf(Files.readAllBytes(shard(1)), 200));
    Files.copy(work.resolve("b/shard-002"), shard(2), StandardCopyOption.REPLACE_EXISTING);
    Files.copy(shard(9), shard(3), StandardCopyOption.REPLACE_EXISTING);
    spoil(4, 0, 1);
    Files.delete(shard(5));
    Files.createDirectory(shard(5));
    assertThat(archive.verify().faults().values())
        .containsExactly(
            Fault.MISSING,
            Fault.TRUNCATED,
            Fault.FOREIGN,
            Fault.FOREIGN,
            Fault.DAMAGED,
            Fault.UNREADABLE);
    decodesTo(archive, file);
    archive.repair();
    assertThat(archive.verify().faults()).isEmpty();
    assertThat(work.resolve("a").toFile().list())
        .filteredOn(name -> name.startsWith("replaced-"))
        .hasSize(3);
  }

  @Test
  void aRepairGoesAroundAShardThatFailsMidway() throws IOException {
    encode("rs:9,6", noise(2_000_000));
    byte[] original = Files.readAllBytes(shard(3));
    Files.delete(shard(3));
    try (RandomAccessFile failing = new RandomAccessFile(shard(5).toFile(), "rw")) {
      Progress cutsShort =
          (share, words) -> {
            if (words.startsWith("repairing")) {
              assertThatCode(() -> failing.setLength(100_000)).doesNotThrowAnyException();
            }
          };
      Findings findings = new Archive(place(Path.of("a")), cutsShort).repair();
      assertThat(findings.drawn().unreachable()).containsExactly(5);
    }
    assertThat(shard(3)).hasBinaryContent(original);
  }

  @Test
  void aDamagedManifestIsRefusedAndRebuilt() throws IOException {
    Archive archive = encode("rs:5,3", noise(1000));
    Path manifest = work.resolve("a/manifest");
    String text = Files.readString(manifest);
    for (int i = 0; i < text.length(); i++) {
      assertThat(
              Manifest.parse(
                  text.substring(0, i) + (char) (text.charAt(i) ^ 1) + text.substring(i + 1)))
          .isEmpty();
      // Only the last line end may be dropped, as some editors do.
      assertThat(Manifest.parse(text.substring(0, i)).isPresent())
          .isEqualTo(i == text.length() - 1);
    }
    Files.writeString(manifest, text.replace("length 1000", "length 999"));
    Files.delete(shard(1));
    assertThatThrownBy(archive::verify).hasMessageContaining("manifest is damaged");
    assertThat(archive.repair().manifestRebuilt()).isTrue();
    assertThat(Files.readString(manifest)).isEqualTo(text);

    MessageDigest check = Sha256.start();
    check.update("spoor-shards 2\n".getBytes(StandardCharsets.US_ASCII));
    Files.writeString(manifest, "spoor-shards 2\ncheck " + Sha256.hex(check) + "\n");
    assertThatThrownBy(archive::repair).hasMessageContaining("needs a later Spoor");
  }

  @Test
  void anInterruptedRunLeavesNoShardAndNothingIsOverwritten() throws IOException {
    Path file = noise(9_000_000);
    ShardCode code = ShardCode.parse("rs:4,2");
    Archive watched =
        new Archive(
            place(Path.of("a")),
            (share, words) -> {
              if (words.matches("encoding: [5-9][0-9]%")) {
                // This is what a kill would leave.
                assertThat(work.resolve("a").toFile().list())
                    .hasSize(4)
                    .allMatch(name -> name.startsWith(PartialFiles.PREFIX));
                throw new CancellationException();
              }
            });
    assertThatThrownBy(() -> watched.encode(code, Input.of(place(file)), OptionalInt.empty()))
        .isInstanceOf(CancellationException.class);
    assertThat(work.resolve("a")).isEmptyDirectory();
    Archive archive = encode("rs:4,2", file);
    assertThatThrownBy(() -> encode("rs:4,2", noise(1))).hasMessageContaining("is taken");
    assertThatThrownBy(() -> archive.decode(Target.of(place(file), false)))
        .hasMessageContaining("--force");
    Files.delete(work.resolve("a/manifest"));
    assertThatThrownBy(() -> encode("rs:4,2", noise(1)))
        .hasMessageContaining("shards of another file");
    decodesTo(encode("rs:4,2", file), file);
  }

  /** The manifest's last line is a digest of the digests of all shards, so it pins every byte. */
  @ParameterizedTest
  @CsvFileSource(resources = "version-1.txt", delimiter = ' ')
  void version1IsPinned(String code, int length, String check) throws IOException {
    encode(code, noise(length));
    assertThat(Files.readString(work.resolve("a/manifest")))
        .startsWith("spoor-shards 1\ncode " + code + "\nlength " + length + "\n")
        .endsWith("check " + check + "\n");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rs|KIND:N,K",
        "lrc:4,2|use hermitian",
        "rs:257,3|256",
        "rs:10,14|K < N",
        "tower:193,9|192",
        "hermitian:64,60|up to 57"
      })
  void refusesWhatIsNoCode(String name, String why) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ShardCode.parse(name))
        .withMessageContaining(why);
  }
}
