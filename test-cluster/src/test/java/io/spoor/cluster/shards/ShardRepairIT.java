package io.spoor.cluster.shards;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spoor.cluster.embedded.InjectedOrder;
import io.spoor.cluster.support.Cli;
import io.spoor.cluster.support.ClusterFixture;
import io.spoor.cluster.support.Shards;
import io.spoor.cluster.support.Tap;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.hadoop.hdfs.protocol.LocatedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code shards repair --missing}, with a tap before each of six helpers. */
@Tag("slow")
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ShardRepairIT {
  private static final int LAST = Integer.MAX_VALUE;

  @TempDir static Path work;
  private static ClusterFixture fixture;

  @BeforeAll
  static void start() throws Exception {
    fixture = ClusterFixture.tapped(InjectedOrder.configuration(), 6);
  }

  @AfterAll
  static void stop() throws IOException {
    fixture.close();
  }

  private static Shards encode(String code, long length) throws IOException {
    return Shards.encode(
        fixture, work, length, "--replication 1 -Ddfs.blocksize=512k --code " + code);
  }

  private static long tapped() {
    return fixture.cluster.mini().getDataNodes().stream()
        .mapToLong(node -> fixture.tap(node).bytes.get())
        .sum();
  }

  /** Returns the bits for each byte of a shard that really moved. */
  private static double moved(JsonNode report) {
    return 8 * report.get("movedBytes").asDouble() / report.get("shardBytes").asDouble();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "rs:14,10|8000001|3|50",
        "balanced:15,10|8000001|0 14|70",
        "hermitian:64,30|2000000|5 9|228",
        "tower:48,24|2000000|47|112",
        "rs:16,12|500000|1 2 7|96"
      })
  void theHelpersSendThePlansBits(String code, long length, String lost, int bits)
      throws IOException {
    Shards shards = encode(code, length);
    shards.delete(Stream.of(lost.split(" ")).mapToInt(Integer::parseInt).toArray());
    long before = tapped();
    JsonNode report = shards.run(0, "repair --missing");
    assertThat(report.get("bitsPerByte").asInt()).isEqualTo(bits);
    assertThat(moved(report)).isBetween((double) bits, 1.01 * bits);
    // A shard that is needed whole comes through HDFS's own reader.
    int projected =
        report.get("helpers").findValues("bits").stream()
            .mapToInt(JsonNode::asInt)
            .filter(own -> own < 8)
            .sum();
    assertThat(8.0 * (tapped() - before) / report.get("shardBytes").asLong())
        .isBetween((double) projected, 1.01 * projected);
    shards.run(0, "verify");
    fixture.settle();
  }

  @Test
  void aShardThatLostABlockIsReplaced() throws IOException {
    Shards shards = encode("rs:9,6", 8_000_000);
    fixture.cluster.fs().getClient().reportBadBlocks(new LocatedBlock[] {shards.blocks(2).get(1)});
    assertThat(shards.run(1, "verify").get("faults").toString())
        .isEqualTo("[{\"index\":2,\"fault\":\"unreadable\"}]");
    assertThat(moved(shards.run(0, "repair --missing"))).isBetween(32.0, 33.0);
    assertThat(fixture.cluster.fs().listStatus(shards.path(0).getParent())).hasSize(10);
    shards.run(0, "verify");
  }

  @Test
  void aFoldedCodeReadsNoMoreThanItsDataShards() throws IOException {
    Shards shards = encode("folded:15,5", 1_000_000);
    shards.delete(2);
    assertThat(moved(shards.run(0, "repair --missing"))).isEqualTo(40);
    shards.run(0, "verify");
  }

  @ParameterizedTest
  @ValueSource(strings = {"die", "stall", "damage", "miscompute"})
  void aHelperThatFailsMidwayIsReadInstead(String fault) throws IOException {
    Shards shards = encode("rs:14,10", 8_000_000);
    Tap tap = fixture.tap(shards.holder(5));
    shards.delete(3);
    tap.fault =
        Tap.from(
            2,
            Map.<String, Tap.Fault>of(
                    "die",
                    Tap::die,
                    "stall",
                    Tap::stall,
                    "damage",
                    Tap::damage,
                    "miscompute",
                    Tap::miscompute)
                .get(fault));
    try {
      Cli.Result result =
          fixture
              .cli()
              .expect(
                  0,
                  "shards repair --missing --json -Ddfs.datanode.spoor.timeout=1s "
                      + shards.directory());
      assertThat(result.err().contains("the full repair took over"))
          .isEqualTo(fault.equals("miscompute"));
      assertThat(moved(result.json())).isBetween(50.0, fault.equals("miscompute") ? 300 : 64.0);
    } finally {
      tap.fault = message -> {};
    }
    shards.run(0, "verify");
  }

  @Test
  void aWrongShardIsNamedByTheFullRepair() throws IOException {
    Shards shards = encode("rs:9,6", 1_000_000);
    ClusterFixture.invert(shards.holder(7), shards.blocks(7).get(0).getBlock(), 1000, true);
    shards.delete(3);
    Cli.Result result = fixture.cli().expect(0, "shards repair --missing " + shards.directory());
    assertThat(result.err()).contains("were not kept; the full repair took over");
    assertThat(result.out()).contains("shard-003 is missing", "shard-007 is damaged");
    shards.run(0, "verify");
  }

  @Test
  void withoutHelpersNoMoreMovesThanInConventionalRepair() throws IOException {
    Shards shards = encode("rs:14,10", 2_000_000);
    shards.delete(3);
    fixture.cli().expect(0, "set enabled=false");
    try {
      assertThat(moved(shards.run(0, "repair --missing"))).isEqualTo(80);
    } finally {
      fixture.cli().expect(0, "set enabled=true");
    }
    shards.run(0, "verify");
  }

  @Test
  @Order(LAST)
  void aDataNodeThatIsDownIsGoneAroundAndOnceDeadItsShardsAreRebuilt() throws IOException {
    Shards shards = encode("rs:12,6", 2_000_000);
    DataNode victim = shards.holder(1);
    shards.delete(0);
    // Shard 0 goes back to its own DataNode, which has room for it.
    fixture.cluster.mini().stopDataNode(victim.getDatanodeId().getXferAddr());
    assertThat(shards.run(1, "repair --missing").get("unreachable").toString()).isEqualTo("[1,7]");
    fixture.cluster.kill(List.of(victim));
    assertThat(shards.run(0, "repair --missing").get("faults").findValuesAsText("index"))
        .containsExactly("1", "7");
    assertThat(shards.run(0, "verify").at("/placement/nodeLosses").asInt()).isEqualTo(2);
  }
}
