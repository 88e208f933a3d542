package io.spoor.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.CooperativeRepair.Exchange;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CooperativeRepairTest {
  /** Runs separate parties on real bytes, and returns the rounds that it took. */
  private static int run(ReedSolomonCode code, int subfield, int bitsEach, Integer... lost) {
    CooperativeRepair repair =
        new CooperativeRepair(RepairCase.of(code, List.of(lost), List.of()), subfield);
    Stripe stripe = Stripe.of(code);
    Map<Integer, CooperativeParty> parties = new HashMap<>();
    List<byte[]> sent = new ArrayList<>();
    for (int position : lost) {
      parties.put(position, new CooperativeParty(repair, position, Stripe.SLICE));
      for (Projection download : repair.downloads(position)) {
        sent.add(stripe.project(download));
        parties.get(position).receive(download.helper(), sent.get(sent.size() - 1));
      }
    }
    int rounds = repair.exchanges().stream().mapToInt(Exchange::round).max().orElseThrow();
    for (int round = 1; round <= rounds; round++) {
      Map<Exchange, byte[]> inFlight = new HashMap<>();
      for (Exchange exchange : repair.exchanges()) {
        if (exchange.round() == round) {
          inFlight.put(exchange, parties.get(exchange.from()).send(exchange));
        }
      }
      inFlight.forEach((exchange, bytes) -> parties.get(exchange.to()).receive(exchange, bytes));
      sent.addAll(inFlight.values());
    }
    parties.forEach(
        (position, party) -> assertThat(party.rebuilt()).isEqualTo(stripe.blocks()[position]));
    // As in the paper: one element of the subfield on each link, and one link between any two.
    assertThat(sent).allMatch(bytes -> bytes.length <= bitsEach * Stripe.SLICE);
    assertThat(repair.exchanges()).hasSize(lost.length * (lost.length - 1));
    assertThat(sent.stream().mapToInt(bytes -> bytes.length).sum())
        .isEqualTo(repair.totalBits() * Stripe.SLICE);
    return rounds;
  }

  @Test
  void everyPairAndTripleOverGf2() {
    ReedSolomonCode code = CodeFamily.BRS.code(8, 8);
    for (int a = 0; a < 16; a++) {
      for (int b = 0; b < a; b++) {
        assertThat(run(code, 2, 2, a, b)).isOne();
        for (int c = 0; c < b; c++) {
          assertThat(run(code, 2, 2, b, c, a)).isEqualTo(3);
        }
      }
    }
  }

  @Test
  void everyPairAndEveryTripleOnALineOverGf4() {
    ReedSolomonCode code = CodeFamily.BRS.code(12, 4);
    int onALine = 0;
    for (int a = 0; a < 16; a++) {
      for (int b = 0; b < a; b++) {
        assertThat(run(code, 4, 4, a, b)).isOne();
        for (int c = 0; c < b; c++) {
          Integer[] lost = {a, b, c};
          if (Bytes.contains(
              4,
              Field.GF256.divide(code.point(a) ^ code.point(b), code.point(a) ^ code.point(c)))) {
            assertThat(run(code, 4, 4, lost)).isOne();
            onALine++;
          } else {
            assertThatIllegalArgumentException()
                .isThrownBy(() -> run(code, 4, 4, lost))
                .withMessageContaining("t > 3");
          }
        }
      }
    }
    // The affine plane of order 4 has 20 lines, with 4 triples each.
    assertThat(onALine).isEqualTo(80);
  }

  @Test
  void bothCasesOfThreeOnWholeBytes() {
    int omega = Field.GF256.generator(4);
    ReedSolomonCode code =
        ReedSolomonCode.on(
            Field.GF256,
            12,
            IntStream.concat(IntStream.range(0, 139), IntStream.of(omega)).toArray());
    assertThat(run(code, 4, 2, 0, 1, 139)).isOne();
    assertThat(run(code, 4, 2, 0, 1, 2)).isEqualTo(3);
    assertThat(run(code, 16, 4, 0, 1, 139)).isOne();
    Random random = new Random(1);
    for (int i = 0; i < 10; i++) {
      Integer[] lost = random.ints(0, 140).distinct().limit(3).boxed().toArray(Integer[]::new);
      assertThat(run(code, 2, 1, lost)).isEqualTo(3);
      assertThat(run(code, 16, 4, lost[0], lost[1])).isOne();
    }
  }

  @Test
  void lowersTheIntakeButCanRaiseTheTotal() {
    CooperativeRepair repair =
        new CooperativeRepair(
            RepairCase.of(CodeFamily.BRS.code(10, 4), List.of(3, 7), List.of()), 4);
    assertThat(repair.intakeBits()).isEqualTo(52);
    assertThat(repair.totalBits()).isEqualTo(104);
    assertThatThrownBy(() -> new CooperativeParty(repair, 3, 1).rebuilt())
        .hasMessageContaining("still waits");
  }

  @Test
  void namesTheConditionThatFails() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(CodeFamily.RS.code(10, 4), 16, 4, 0, 1))
        .withMessageContaining("n - k >= |B|^(t-1) = 16");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> run(CodeFamily.BRS.code(10, 4), 4, 4, 0))
        .withMessageContaining("two or three");
  }
}
