package io.spoor.cluster.balanced;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.cluster.embedded.Digests;
import io.spoor.cluster.embedded.EmbeddedCluster;
import io.spoor.cluster.embedded.Group;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Stored;
import io.spoor.hdfs.balanced.BalancedFiles;
import io.spoor.internal.codec.BalancedCode;
import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Matrix;
import io.spoor.internal.policy.EcPolicy;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import org.apache.hadoop.fs.FSDataInputStream;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.DatanodeID;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.tools.ECAdmin;
import org.apache.hadoop.io.erasurecode.rawcoder.util.GF256;
import org.apache.hadoop.util.ToolRunner;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The brs policies, and files in the balanced layout. */
class BalancedIT {
  private static final int CELL = 1024;
  private static final int STRIPE = 10 * CELL;
  private static ClusterFixture fixture;
  private static DistributedFileSystem fs;
  private static ErasureCodingPolicy small;

  @BeforeAll
  static void start() throws Exception {
    fixture = new ClusterFixture(EmbeddedCluster.configuration(true), 17);
    fs = fixture.cluster.fs();
    small = EmbeddedCluster.enable(fs, EcPolicy.parse("BRS-10-5-1k"));
    String xml = System.getProperty("spoor.checkout") + "/policies/brs-policies.xml";
    assertThat(
            ToolRunner.run(
                new ECAdmin(fs.getConf()), new String[] {"-addPolicies", "-policyFile", xml}))
        .isZero();
    for (String name : List.of("BRS-6-3-1024k", "BRS-10-4-1024k", "BRS-10-5-1024k")) {
      fs.enableErasureCodingPolicy(name);
      fs.mkdirs(new Path("/" + name));
      fs.setErasureCodingPolicy(new Path("/" + name), name);
    }
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  private static byte[] noise(int length) {
    byte[] bytes = new byte[length];
    new Random(length).nextBytes(bytes);
    return bytes;
  }

  private static Path put(String name, byte[] bytes) throws IOException {
    Path path = new Path("/" + name + ".balanced");
    fixture.cluster.write(
        fs,
        path.toString(),
        () -> {
          try (OutputStream out = BalancedFiles.create(fs, path, small)) {
            for (int at = 0; at < bytes.length; at += 7001) {
              out.write(bytes, at, Math.min(7001, bytes.length - at));
            }
          }
        });
    return path;
  }

  private static byte[] all(InputStream stream) throws IOException {
    try (stream) {
      return stream.readAllBytes();
    }
  }

  @Tag("slow")
  @Test
  void writeReadDegradeRepairRestartRead() throws Exception {
    byte[] bytes = noise(23_456_789);
    List<String> plain = List.of("/BRS-10-5-1024k/f", "/BRS-10-4-1024k/f", "/BRS-6-3-1024k/f");
    for (String name : plain) {
      fixture.cluster.write(fs, name, () -> DFSTestUtil.writeFile(fs, new Path(name), bytes));
    }
    Path balanced = new Path("/BRS-10-5-1024k/f.balanced");
    fixture.cluster.write(
        fs,
        balanced.toString(),
        () -> {
          try (OutputStream out = BalancedFiles.create(fs, balanced)) {
            out.write(bytes);
          }
        });
    Stored stored =
        Stored.of(
            fixture.cluster, fs, balanced.toString(), plain.get(0), plain.get(1), plain.get(2));
    Callable<?> readAll =
        () -> {
          for (String name : plain) {
            assertThat(Arrays.mismatch(all(fs.open(new Path(name))), bytes)).isEqualTo(-1);
          }
          return assertThat(Arrays.mismatch(all(BalancedFiles.open(fs, balanced)), bytes))
              .isEqualTo(-1);
        };
    readAll.call();

    // The NameNode does not know yet, so these reads must decode.
    DatanodeID victim = stored.holder(2).getDatanodeId();
    fixture.cluster.mini().stopDataNode(victim.getXferAddr());
    readAll.call();
    long before = fixture.cluster.spoorTasks();
    fixture.cluster.mini().setDataNodeDead(victim);
    stored.assertHealed();
    long healed = fixture.cluster.spoorTasks();
    assertThat(healed).isGreaterThan(before);

    fixture.restart();
    fs = fixture.cluster.fs();
    new Stored(fixture.cluster, fs, stored.files(), stored.digests()).assertHealed();
    readAll.call();
    assertThat(fixture.cluster.spoorTasks()).as("the restart rebuilds nothing").isZero();
  }

  @Test
  void theBlockFilesAreMessageTimesGenerator() throws IOException {
    byte[] message = noise(3 * STRIPE + 1500);
    Path path = put("layout", message);
    Stored.of(fixture.cluster, fs, path.toString());
    Group group = EmbeddedCluster.groups(fs, path.toString()).get(0);
    Matrix generator = BalancedCode.of(CodeFamily.BRS.code(10, 5)).generator();
    ByteArrayOutputStream blocks = new ByteArrayOutputStream();
    for (int index = 0; index < 15; index++) {
      byte[] expected = new byte[3 * CELL];
      for (int at = 0; at < 3 * STRIPE; at++) {
        expected[at / STRIPE * CELL + at % CELL] ^=
            GF256.gfMul(message[at], (byte) generator.get(at % STRIPE / CELL, index));
      }
      assertThat(Files.readAllBytes(fixture.file(group, index))).startsWith(expected);
    }
    // These bytes and marks are stored formats: they must never change.
    byte[] stored = all(fs.open(path));
    assertThat(new String(stored, message.length, 128, StandardCharsets.US_ASCII))
        .isEqualTo("%-127s\n", "spoor-balanced 2 brs 10 5 1024 32220 83af50ec b384e9a7");
    assertThat(fs.getXAttr(path, "user.spoor.balanced"))
        .asString()
        .isEqualTo("2 brs 10 5 1024 32220");

    Path first = new Path("/first.balanced");
    fixture.cluster.write(
        fs,
        first.toString(),
        () -> {
          try (OutputStream out = fs.createFile(first).ecPolicyName(small.getName()).build()) {
            out.write(stored, 0, message.length);
          }
        });
    for (int index = 0; index < 15; index++) {
      blocks.write(
          Files.readAllBytes(
              fixture.file(EmbeddedCluster.groups(fs, first.toString()).get(0), index)));
    }
    assertThat(Digests.of(new ByteArrayInputStream(blocks.toByteArray())))
        .isEqualTo("07979105611a2064cefaf9ce4658169eb0cda5c9f907c5deb74a6965cf660ff4");
    assertThatThrownBy(() -> BalancedFiles.open(fs, first))
        .hasMessageContaining("lacks the attribute");
    fs.setXAttr(
        first, "user.spoor.balanced", "1 brs 10 5 1024 32220".getBytes(StandardCharsets.US_ASCII));
    assertThat(all(BalancedFiles.open(fs, first))).isEqualTo(message);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, STRIPE - 1, STRIPE, STRIPE + 1, 7 * STRIPE + 3333})
  void keepsEveryLengthAndSeeksAnywhere(int length) throws IOException {
    byte[] bytes = noise(length);
    Path path = put("length" + length, bytes);
    assertThat(fs.getFileStatus(path).getLen()).isEqualTo(length + 128);
    assertThat(all(BalancedFiles.open(fs, path))).isEqualTo(bytes);
    Random random = new Random(1);
    try (FSDataInputStream in = BalancedFiles.open(fs, path)) {
      for (int i = 0; i < 12; i++) {
        int from = random.nextInt(length + 1);
        byte[] expected =
            Arrays.copyOfRange(bytes, from, Math.min(length, from + random.nextInt(3 * CELL)));
        byte[] positioned = new byte[expected.length];
        in.seek(from);
        in.readFully(from, positioned);
        assertThat(in.readNBytes(expected.length)).isEqualTo(expected).isEqualTo(positioned);
        assertThat(in.getPos()).isEqualTo(from + expected.length);
      }
      in.seek(length);
      assertThat(in.read()).isEqualTo(-1);
      assertThatThrownBy(() -> in.seek(length + 1)).isInstanceOf(EOFException.class);
    }
  }

  @Test
  void anUnmarkedOrMismatchedFileIsAClearError() throws IOException {
    Path path = put("marks", noise(STRIPE));
    assertThatThrownBy(() -> BalancedFiles.create(fs, path, small)).hasMessageContaining("exists");
    assertThatThrownBy(() -> BalancedFiles.create(fs, new Path("/plain"), small))
        .hasMessageContaining("ends in .balanced");
    assertThatThrownBy(() -> BalancedFiles.create(fs, new Path("/replicated.balanced")))
        .hasMessageContaining("no erasure-coding policy");
    for (var wrong :
        Map.of(
                "2 brs 10 4 1024 10240",
                "policy and length",
                "1 brs 10 5 1024 99",
                "policy and length",
                "1 brs 10 5 1024 open",
                "writer failed",
                "3 x",
                "does not know")
            .entrySet()) {
      fs.setXAttr(path, "user.spoor.balanced", wrong.getKey().getBytes(StandardCharsets.US_ASCII));
      assertThatThrownBy(() -> BalancedFiles.open(fs, path)).hasMessageContaining(wrong.getValue());
    }
    fs.removeXAttr(path, "user.spoor.balanced");
    assertThat(all(BalancedFiles.open(fs, path))).isEqualTo(noise(STRIPE));
  }

  @Test
  void putAndGet(@TempDir java.nio.file.Path directory) throws IOException {
    String local = Files.write(directory.resolve("my file"), noise(7_000_000)).toString();
    String back = Files.createDirectory(directory.resolve("back")).toString();
    Cli cli = fixture.cli();
    assertThat(cli.run("put", "--balanced", local, "/BRS-6-3-1024k").out())
        .isEqualToIgnoringNewLines("/BRS-6-3-1024k/my file.balanced");
    assertThat(cli.run("put", "--balanced", local, "/BRS-6-3-1024k").err()).contains("exists");
    assertThat(
            cli.run("put", "--balanced", "-f", "--policy", "rs-6-3", local, "/BRS-6-3-1024k/")
                .exit())
        .isZero();
    assertThat(cli.run("get", "/BRS-6-3-1024k/my file", back).exit()).isZero();
    assertThat(directory.resolve("back/my file"))
        .hasSameBinaryContentAs(directory.resolve("my file"));
    assertThat(cli.run("get", "/BRS-6-3-1024k/my file.balanced", back).err()).contains("exists");
    assertThat(cli.run("put", "--balanced", local, "/").err())
        .hasLineCount(1)
        .contains("no erasure-coding policy");
    assertThat(fs.listStatus(new Path("/BRS-6-3-1024k")))
        .noneMatch(status -> status.getPath().getName().contains("COPYING"));
  }
}
