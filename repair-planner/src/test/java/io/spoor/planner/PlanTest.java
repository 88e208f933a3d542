package io.spoor.planner;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.codec.CodeFamily;
import io.spoor.codec.kernel.BitMatrix;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PlanTest {
  private static final RepairCase REPAIR =
      RepairCase.of(CodeFamily.BRS.code(10, 4), List.of(3), List.of());
  private static final Plan PLAN = SubspaceScheme.of(REPAIR, 2, 2).compile();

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
  void aStripeCheckLocatesOneWrongBlockGivenTwoToSpare() {
    byte[][] blocks = Stripe.of(REPAIR.reedSolomon()).blocks();
    long[] sound =
        Arrays.stream(blocks).mapToLong(block -> ByteBuffer.wrap(block).getLong()).toArray();
    List<Integer> twelve = IntStream.range(1, 13).boxed().toList();
    StripeCheck check = new StripeCheck(REPAIR.reedSolomon(), twelve, List.of());
    StripeCheck oneToSpare =
        new StripeCheck(REPAIR.reedSolomon(), twelve.subList(0, 11), List.of());
    assertThat(check.holds(sound)).isTrue();
    assertThat(check.culprit(sound)).isEmpty();
    for (int wrong = 1; wrong <= 11; wrong++) {
      long[] prints = sound.clone();
      prints[wrong] ^= 1L << (5 * wrong);
      assertThat(check.culprit(prints)).contains(wrong);
      assertThat(oneToSpare.holds(prints)).isFalse();
      assertThat(oneToSpare.culprit(prints)).isEmpty();
      prints[12] ^= 0x0101010101010101L;
      assertThat(check.culprit(prints)).isEmpty();
    }
  }
}
