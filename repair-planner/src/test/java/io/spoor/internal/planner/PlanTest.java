package io.spoor.internal.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.BitMatrix;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlanTest {
  private static final RepairCase REPAIR =
      RepairCase.of(CodeFamily.BRS.code(10, 4), List.of(3), List.of());
  private static final Plan PLAN = SubspaceScheme.of(REPAIR, 2).compile();

  @Test
  void theVerifierCatchesEveryFlippedBitOfACombiner() {
    for (int helper = 0; helper < 13; helper++) {
      for (int bit = 0; bit < 32; bit++) {
        List<BitMatrix> row = new ArrayList<>(PLAN.combiners().get(0));
        row.set(helper, row.get(helper).plus(new BitMatrix(1L << (bit / 4 * 8 + bit % 4))));
        assertThatIllegalArgumentException()
            .isThrownBy(() -> new Plan(REPAIR, PLAN.projections(), List.of(row)))
            .withMessageContaining("wrong bytes");
      }
    }
  }

  @Test
  void aPlanNeedsEnoughBitsFromItsOwnHelpers() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Plan.from(REPAIR, PLAN.projections().subList(1, 13)))
        .withMessageContaining("do not determine");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Plan.from(REPAIR, List.of(Projection.whole(3))))
        .withMessageContaining("helpers of its case");
  }

  @Test
  void routesCountEveryHopAndRefuseCycles() {
    Route chain = Route.of(PLAN, List.of(Map.of(0, 1, 1, 2), Map.of()));
    // In the first phase helpers 1 and 2 send a whole byte, in place of four bits.
    assertThat(chain.bits()).isEqualTo((52 + 8 + 52) / 2.0);
    assertThat(chain.relayedBits(0)).isEqualTo(12);
    assertThat(chain.steps(2).get(0).height()).isEqualTo(2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Route.of(PLAN, List.of(Map.of(0, 1, 1, 0))));
    assertThatIllegalArgumentException().isThrownBy(() -> Route.of(PLAN, List.of(Map.of(0, 3))));
  }

  @Test
  void oneWrongBlockIsLocatedGivenTwoToSpare() {
    byte[][] blocks = Stripe.of(REPAIR.reedSolomon()).blocks();
    long[] sound =
        Arrays.stream(blocks).mapToLong(block -> ByteBuffer.wrap(block).getLong()).toArray();
    List<Integer> twelve = IntStream.range(1, 13).boxed().toList();
    ErrorLocator check = ErrorLocator.of(REPAIR.reedSolomon(), twelve, List.of());
    ErrorLocator oneToSpare =
        ErrorLocator.of(REPAIR.reedSolomon(), twelve.subList(0, 11), List.of());
    assertThat(check.agree(sound)).isTrue();
    assertThat(culprits(check, sound)).isEmpty();
    for (int wrong = 1; wrong <= 11; wrong++) {
      long[] prints = sound.clone();
      prints[wrong] ^= 1L << (5 * wrong);
      assertThat(culprits(check, prints)).containsExactly(wrong);
      assertThat(oneToSpare.agree(prints)).isFalse();
      assertThat(culprits(oneToSpare, prints)).isEmpty();
      prints[12] ^= 0x0101010101010101L;
      assertThat(culprits(check, prints)).isEmpty();
    }
  }

  private static Set<Integer> culprits(ErrorLocator locator, long[] prints) {
    return locator.locate(List.of(prints)).wrong();
  }

  @Test
  void knownZerosStandInForBlocks() {
    ReedSolomonCode code = CodeFamily.RS.code(4, 3);
    long[] prints = new long[7];
    Arrays.setAll(prints, i -> (long) code.generator().get(1, i) << 8);
    ErrorLocator check = ErrorLocator.of(code, List.of(0, 1, 4, 5), List.of(2, 3));
    assertThat(check.agree(prints)).isTrue();
    prints[4] ^= 1L << 32;
    assertThat(culprits(check, prints)).containsExactly(4);
    assertThat(new RepairCase(code, List.of(0), List.of(1, 4), List.of(2, 3), List.of()).needed())
        .isEqualTo(2);
  }

  @Test
  void aCaseThatMakesNoSenseIsRefused() {
    ReedSolomonCode code = CodeFamily.RS.code(2, 2);
    List<Integer> none = List.of();
    Map<String, Runnable> cases =
        Map.of(
            "4 is out of range: use 0 to 3", () -> RepairCase.of(code, List.of(0), List.of(4)),
            "1 is given twice", () -> new RepairCase(code, List.of(1), List.of(1, 2), none, none),
            "only data can be known zeros",
                () -> new RepairCase(code, List.of(0), List.of(1), List.of(2), none),
            "needs 1 helpers and 0", () -> new RepairCase(code, List.of(0), none, List.of(1), none),
            "from 1 to 255", () -> RepairCase.of(code, List.of(0), none).withWeights(List.of(256)),
            "cannot be a witness", () -> Route.direct(PLAN).withWitnesses(List.of(0)));
    cases.forEach(
        (why, make) ->
            assertThatIllegalArgumentException().isThrownBy(make::run).withMessageContaining(why));
  }

  @Test
  void aRouteKnowsItsBusiestLinkAndItsWitnesses() {
    Route chain = Route.of(PLAN, List.of(Map.of(0, 1, 1, 2), Map.of()));
    assertThat(List.of(chain.relayedBits(2), chain.relayedBits(3))).containsExactly(12, 0);
    assertThat(List.of(chain.isRelayed(), Route.direct(PLAN).isRelayed()))
        .containsExactly(true, false);
    assertThat(chain.busiestLinkBits()).isEqualTo((48 + 52) / 2.0);
    assertThat(Route.listening(List.of(0, 5)).helpers()).containsExactly(0, 5);
    assertThat(Route.listening(List.of(0, 5)).bits()).isZero();
  }

  @Test
  void theBoundsAreThePublishedOnes() {
    // Dau and Milenkovic give 28 bits for the (14,10) code, and the cut-set bound is 8 x 13 / 4.
    assertThat(Bounds.of(REPAIR)).isEqualTo(new Bounds(26, 28, 28));
    assertThat(Bounds.of(REPAIR).best()).isEqualTo(28);
  }
}
