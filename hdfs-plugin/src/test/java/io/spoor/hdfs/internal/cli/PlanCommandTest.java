package io.spoor.hdfs.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlanCommandTest {
  private record Result(int exit, String out, String err) {}

  private static Result spoor(String line) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int exit = Main.run(new PrintStream(out), new PrintStream(err), line.split(" "));
    return new Result(
        exit, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
  }

  private static JsonObject json(String line) {
    Result result = spoor(line + " --json");
    assertThat(result.err).isEmpty();
    return JsonParser.parseString(result.out).getAsJsonObject();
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
    assertThat(spoor("plan --policy RS-10-4 --lost 0").out)
        .contains("catalogue (chosen)", "subspace s=2", "blocks read from disk", "cut-set 26");
    assertThat(spoor("plan --policy RS-10-4 --lost 0,1").out)
        .contains("cooperative repair needs n - k >=");
    assertThat(spoor("plan --policy BRS-10-4 --lost 0,1").out)
        .contains("52 bits into each rebuilder and 104 in all", "no cheaper");
    assertThat(spoor("plan --n 256 --k 128 --lost 0,1").out).contains("it is cheaper");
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
          """)
  void aMistakeGetsOneLine(String line, String why) {
    Result result = spoor(line);
    assertThat(result.exit).isEqualTo(2);
    assertThat(result.out).isEmpty();
    assertThat(result.err).hasLineCount(1).startsWith("spoor: ").contains(why);
  }

  @Test
  void oddNamesPrintSafely() {
    String name = "a\n\u001b[2J\"\u202e\u00e9";
    assertThat(Output.safe(name)).doesNotContain("\n", "\u001b", "\u202e").contains("\u00e9");
    assertThat(Output.json(name)).matches("[ -~]*");
    assertThat(JsonParser.parseString(Output.json(name)).getAsString()).isEqualTo(name);
  }
}
