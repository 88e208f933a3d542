package io.spoor.hdfs.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import io.spoor.hdfs.internal.cli.support.Output;
import io.spoor.internal.policy.EcPolicy;
import io.spoor.internal.policy.Survey;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
  private static CommandRun spoor(String line) {
    return CommandRun.of(line.split(" "));
  }

  private static JsonObject json(String line) {
    CommandRun result = spoor(line + " --json");
    assertThat(result.err()).isEmpty();
    return JsonParser.parseString(result.out()).getAsJsonObject();
  }

  @Test
  void planHasItsFixedFields() {
    JsonObject plan = json("plan --policy rs-6-3 --lost 3 --busy 5");
    int sum =
        plan.getAsJsonArray("helpers").asList().stream()
            .mapToInt(h -> h.getAsJsonObject().get("bits").getAsInt())
            .sum();
    assertThat(plan.get("bitsPerByte").getAsInt())
        .isEqualTo(sum)
        .isEqualTo(plan.get("busiestLinkBitsPerByte").getAsInt())
        .isLessThanOrEqualTo(36);
    assertThat(plan.get("stockBitsPerByte").getAsInt()).isEqualTo(48);
    assertThat(plan.get("crossRackBitsPerByte").getAsInt()).isZero();
    assertThat(plan.getAsJsonArray("helpers"))
        .extracting(h -> h.getAsJsonObject().get("index").getAsInt())
        .containsExactly(0, 1, 2, 4, 6, 7, 8);

    assertThat(
            json("plan --policy RS-6-3 --lost 3 --racks a,a,a,b,b,b,c,c,c")
                .get("crossRackBitsPerByte")
                .getAsInt())
        .isEqualTo(16);
    assertThat(
            json("plan --policy RS-6-3 --lost 3 --objective TIME")
                .get("busiestLinkBitsPerByte")
                .getAsInt())
        .isEqualTo(8);
    assertThat(json("plan --n 256 --k 79 --lost 0,1 --weights 1,7").get("bitsPerByte").getAsInt())
        .isBetween(408, 410);
    assertThat(
            json("survey --policy RS-3-2").getAsJsonArray("rows").get(0).getAsJsonObject().keySet())
        .containsExactly("lost", "busy", "meanBits", "worstBits");
  }

  @Test
  void planExplainsItself() {
    assertThat(spoor("plan --policy RS-10-4 --lost 0").out())
        .contains("catalogue (chosen)", "subspace s=2", "blocks read from disk", "cut-set 26");
    assertThat(spoor("plan --policy RS-10-4 --lost 0,1").out())
        .contains("cooperative repair needs n - k >=");
    assertThat(spoor("plan --policy BRS-10-4 --lost 0,1").out())
        .contains("52 bits into each rebuilder and 104 in all", "no cheaper");
    assertThat(spoor("plan --n 256 --k 128 --lost 0,1").out()).contains("it is cheaper");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          plan --policy RS-6-3 --lost 0,1,2,3                  | too many
          plan --policy RS-6-3 --lost 0,1 --busy 2,3           | too many
          plan --policy RS-6-3 --lost 9                        | out of range
          plan --policy RS-6-3 --lost 1,1                      | twice
          plan --policy RS-6-3 --lost 1 --busy 1               | twice
          plan --policy RS-6-3 --lost x                        | not an int
          plan --policy RS-6-3                                 | --lost
          plan --policy XOR-2-1 --lost 1                       | unknown policy
          plan --lost 1                                        | either --policy
          plan --n 300 --k 10 --lost 1                         | at most 256
          plan --policy RS-6-3 --lost 1 --racks a,b            | each of the 9
          plan --policy RS-6-3 --lost 1 --weights 0            | weight
          plan --policy RS-6-3 --lost 1 --max-helpers 5        | needs 6
          plan --policy RS-6-3 --lost 1 --objective fast       | traffic, time or disk
          set objectiv=time                                    | enabled, objective
          scrub --rate fast /                                  | --rate
          status                                               | is not HDFS
          -conf missing.xml doctor                             | no configuration file
          put a b                                              | --balanced
          frobnicate                                           | frobnicate
          scurb /                                              | did you mean scrub?
          help scurb                                           | did you mean scrub?
          shards reapir a                                      | did you mean repair?
          decode a b                                           | did you mean shards decode?
          survey --polcy RS-6-3                                | did you mean --policy?
          status -json                                         | did you mean --json?
          doctor now                                           | one argument too many
          set enabled                                          | KEY=VALUE
          shards verify -                                      | write ./-
          """)
  void aMistakeGetsOneLine(String line, String why) {
    spoor(line).isRefused(why);
  }

  @Test
  void oneRebuilderPlaysAllPartsOfTheCooperativeScheme() {
    JsonObject two = json("plan --n 255 --k 127 --lost 1,2");
    assertThat(two.get("scheme").getAsString()).isEqualTo("cooperative");
    assertThat(two.get("bitsPerByte").getAsInt()).isEqualTo(506);
    assertThat(json("plan --n 255 --k 127 --lost 1,2,77").get("bitsPerByte").getAsInt())
        .isEqualTo(752);
  }

  @Test
  void helpWorksAsACommand() {
    assertThat(spoor("help").succeeds().out()).isEqualTo(spoor("--help").out()).contains("scrub");
    assertThat(spoor("help shards encode").succeeds().out()).contains("--code");
  }

  @Test
  void aSurveyHandsOverEachRowBeforeItIsDone() {
    List<Double> shares = new ArrayList<>();
    List<Integer> casesAtRow = new ArrayList<>();
    Survey.each(EcPolicy.parse("RS-6-3").code(), row -> casesAtRow.add(shares.size()), shares::add);
    assertThat(casesAtRow).containsExactly(9, 81, 81, 117, 117, 117);
    assertThat(shares).isSorted().endsWith(1.0);
    assertThat(
            spoor("survey --policy RS-3-2").out().lines().limit(4).map(String::length).distinct())
        .hasSize(1);
  }

  @Test
  void oddNamesPrintSafely() {
    String name = "a\n\u001b[2J\"\u202e\u00e9";
    assertThat(Output.safe(name)).doesNotContain("\n", "\u001b", "\u202e").contains("\u00e9");
    assertThat(Output.json(name)).matches("[ -~]*");
    assertThat(JsonParser.parseString(Output.json(name)).getAsString()).isEqualTo(name);
  }
}
