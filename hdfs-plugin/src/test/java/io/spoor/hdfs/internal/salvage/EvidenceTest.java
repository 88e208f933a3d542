package io.spoor.hdfs.internal.salvage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.hdfs.internal.damage.History;
import io.spoor.hdfs.internal.damage.Prints;
import io.spoor.hdfs.internal.evidence.Ages;
import io.spoor.hdfs.internal.evidence.Doubt;
import io.spoor.hdfs.internal.evidence.GroupCode;
import io.spoor.hdfs.internal.evidence.Verdict;
import io.spoor.hdfs.internal.evidence.Witness;
import io.spoor.internal.codec.Matrix;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.io.erasurecode.ErasureCoderOptions;
import org.apache.hadoop.io.erasurecode.rawcoder.RSRawEncoder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What heal and salvage make of a group's history. */
class EvidenceTest {
  private static History history(int data, int parity, String events) throws IOException {
    return new History(data, parity, 16, new Random(1)).play(events);
  }

  /** Returns the blocks that heal replaces unforced, or why it replaces none. */
  private static String decide(GroupCode code, List<Witness> witnesses, Set<Witness> old) {
    Verdict verdict = Verdict.of(code, witnesses);
    if (verdict.outvoted().isEmpty()) {
      return verdict.ambiguous() ? "inconsistent" : "clean";
    }
    return Doubt.about(code, verdict, old)
        .map(Doubt::name)
        .orElseGet(() -> verdict.outvoted().stream().map(Witness::index).toList().toString());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "6|3|zero6|[6]|1|1",
        "6|3|zero6 move0 move1 move2 move3|[6]|1|1",
        "6|3|zero6 zero7|[6, 7]|1|1",
        "6|3|zero6 zero7 zero8|TOO_FEW|1|1",
        "6|3|zero6 rebuild0|[0, 6]|1|1",
        "6|3|halfzero6 rebuild0|[0, 6]|1|1",
        "6|3|zero6 rebuild0 rebuild7|ZERO_PARITY|21|1",
        "6|3|noise1 move4|[1]|1|1",
        "6|3|noise1 move4 move5|YOUNG|57|1",
        "6|3|noise1 rebuild6 rebuild7|YOUNG|57|7",
        "3|2|noise1|[1]|1|1",
        "3|2|noise1 rebuild3|YOUNG|7|4",
        "3|2|zero3 rebuild0|ZERO_PARITY|3|1",
        "3|2|noise0 noise1|inconsistent|10|10",
        "3|2|spot0 spot1|TOO_FEW|1|1",
        "3|2|spot0 spot1 spot2 spot4|TOO_FEW|1|1",
        "10|4|zero10 rebuild3 rebuild11|ZERO_PARITY|1|1"
      })
  void theKnownHistories(
      int data, int parity, String events, String healed, int readings, int truthWithin)
      throws IOException {
    History history = history(data, parity, events);
    List<Witness> all = history.witnesses();
    assertThat(decide(history.code, all, history.old(all))).isEqualTo(healed);
    List<GroupReading> choices = GroupReadings.of(history.code, all, all, history.old(all));
    assertThat(choices).hasSize(readings);
    assertThat(choices.subList(0, truthWithin))
        .anyMatch(reading -> history.isTrue(reading.hypotheses()));
  }

  @Test
  void aZeroParityThatAllAgreeWithIsNotClean() throws IOException {
    History history = history(6, 3, "zero6 rebuild0 rebuild7 rebuild8");
    assertThat(decide(history.code, history.witnesses(), Set.of())).isEqualTo("inconsistent");
  }

  @Test
  void dataThatIsRightlyZeroOrCancelsOutIsClean() throws IOException {
    GroupCode code = history(3, 2, "move0").code;
    Matrix weights = code.weights(List.of(0, 1, 2));
    byte[][] blocks = new byte[5][8];
    assertThat(decide(code, witnesses(blocks), Set.of())).isEqualTo("clean");
    // Two cells, each of one repeated byte, which sum to zero in the first parity.
    Arrays.fill(blocks[0], (byte) weights.get(1, 3));
    Arrays.fill(blocks[1], (byte) weights.get(0, 3));
    new RSRawEncoder(new ErasureCoderOptions(3, 2))
        .encode(Arrays.copyOf(blocks, 3), Arrays.copyOfRange(blocks, 3, 5));
    assertThat(blocks[3]).containsOnly(0);
    assertThat(decide(code, witnesses(blocks), Set.of())).isEqualTo("clean");
  }

  private static List<Witness> witnesses(byte[][] blocks) {
    return IntStream.range(0, blocks.length)
        .mapToObj(i -> Prints.witness(i, "node" + i, blocks[i]))
        .toList();
  }

  @Test
  void zerosDoNotOutvoteTheOnlyBlockOfASmallFile() throws IOException {
    GroupCode code =
        new GroupCode(history(6, 3, "move0").code.code(), 6, 9, List.of(1, 2, 3, 4, 5), false);
    List<Witness> all =
        Stream.of(0, 6, 7, 8)
            .map(i -> new Witness(i, "node" + i, new long[] {i == 0 ? 12345 : 0}))
            .toList();
    assertThat(Verdict.of(code, all).wrong()).extracting(Witness::index).containsExactly(6, 7, 8);
    all =
        Stream.of(0, 6, 7, 8)
            .map(i -> new Witness(i, "node" + i, new long[] {i == 8 ? 12345 : 0}))
            .toList();
    assertThat(decide(code, all, Set.copyOf(all))).isEqualTo("BLANK");
  }

  @ParameterizedTest
  @CsvSource({"2, 2", "3, 2", "6, 3", "10, 4"})
  void inNoHistoryDoesHealReplaceASoundBlockOrSalvageMissTheTruth(int data, int parity)
      throws IOException {
    Random random = new Random(data);
    List<String> kinds =
        List.of(
            "zero",
            "halfzero",
            "noise",
            "noise",
            "spot",
            "move",
            "rebuild",
            "rebuild",
            "rebuild",
            "rebuild");
    int healed = 0;
    int saved = 0;
    for (int run = 0; run < 3000; run++) {
      History history = new History(data, parity, 4, random);
      for (int event = random.nextInt(2 * parity + 2); event >= 0; event--) {
        // Parity is favoured, since it is rebuilt from whatever is wrong.
        int index =
            random.nextBoolean() ? data + random.nextInt(parity) : random.nextInt(data + parity);
        history.play(kinds.get(random.nextInt(kinds.size())) + index);
      }
      List<Witness> all = history.witnesses();
      Verdict verdict = Verdict.of(history.code, all);
      boolean blamesSound =
          verdict.outvoted().stream().anyMatch(own -> history.isSound(own.index()));
      if (!verdict.outvoted().isEmpty()
          && Doubt.about(history.code, verdict, history.old(all)).isEmpty()) {
        assertThat(blamesSound).as("%s", history.events).isFalse();
        healed++;
      }
      saved += blamesSound ? 1 : 0;
      if ((data < 10 || run % 100 == 0)
          && all.stream().filter(own -> history.isSound(own.index())).count() >= data) {
        assertThat(GroupReadings.of(history.code, all, all, history.old(all)))
            .as("%s", history.events)
            .anyMatch(reading -> history.isTrue(reading.hypotheses()));
      }
    }
    assertThat(healed).as("histories that were healed").isGreaterThan(400);
    assertThat(saved).as("histories in which votes alone blame a sound block").isGreaterThan(5);
  }

  @Test
  void aBlockIsOldIfItEndedWithItsGroup() {
    Map<String, Long> written = Map.of("a", 1000L, "b", 1900L, "c", 9000L, "d", 90_000L);
    assertThat(Ages.old(written, 1500)).containsOnly("a");
    assertThat(Ages.old(written, 9000)).containsOnly("a", "b", "c");
    assertThat(Ages.old(written, 1_000_000)).as("the file was touched").containsOnly("a", "b", "c");
    assertThat(Ages.old(written, 5)).as("distcp kept its time").containsOnly("a", "b");
  }

  @Test
  void theReadingsOfAFileComeCheapestFirstAndOnce() {
    List<GroupReading> one =
        Stream.of(0, 1, 5).map(cost -> new GroupReading(chunk -> null, Map.of(), cost)).toList();
    List<GroupReading> other =
        Stream.of(2, 4).map(cost -> new GroupReading(chunk -> null, Map.of(), cost)).toList();
    Combinations all = new Combinations(List.of(one, one.subList(0, 1), other));
    List<Integer> costs = new ArrayList<>();
    for (int i = 0; i < all.count(); i++) {
      costs.add(all.next().stream().mapToInt(GroupReading::cost).sum());
    }
    assertThat(costs).containsExactly(2, 3, 4, 5, 7, 9);
    assertThatThrownBy(all::next).isInstanceOf(NoSuchElementException.class);
  }
}
