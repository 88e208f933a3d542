package io.spoor.internal.planner.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.spoor.internal.codec.CodeFamily;
import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.planner.Plan;
import io.spoor.internal.planner.RepairCase;
import io.spoor.internal.planner.Scheme;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class SearchTest {
  private static RepairCase lose(ReedSolomonCode code, Integer... lost) {
    return RepairCase.of(code, List.of(lost), List.of());
  }

  @Test
  void isDeterministicAndBeatsTheClosedForm() {
    RepairCase repair = lose(CodeFamily.RS.code(6, 3), 2);
    Scheme scheme = Search.run(repair, 1, 40_000).orElseThrow();
    assertThat(scheme.compile().bits()).isLessThanOrEqualTo(35);
    assertThat(Search.run(repair, 1, 40_000)).contains(scheme);
    assertThat(Search.run(lose(CodeFamily.RS.code(6, 3), 0, 1, 2), 1, 1000)).isEmpty();
  }

  @Test
  void theSubspaceFamilyHasThreeBitHelpers() {
    ReedSolomonCode code = CodeFamily.RS.code(10, 4);
    int sum = 0;
    for (int lost = 0; lost < 14; lost++) {
      Plan plan = SubspaceFamily.cheapest(lose(code, lost)).orElseThrow().compile();
      assertThat(plan.projections()).allMatch(projection -> projection.bits() <= 4);
      sum += plan.bits();
    }
    assertThat(sum).isLessThanOrEqualTo(692);
  }

  @Property(seed = "1", tries = 30)
  void oneLineServesEveryCodeOfTheSameShape(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 4) int losses) {
    Field field = Field.GF256;
    Random random = new Random(seed);
    int[] points = random.ints(0, 256).distinct().limit(15).toArray();
    Integer[] lost = IntStream.range(0, losses).boxed().toArray(Integer[]::new);
    RepairCase repair = lose(ReedSolomonCode.on(field, 8, Arrays.copyOf(points, 14)), lost);
    Frame frame = new Frame(repair);
    Scheme found = frame.toScheme(new Annealer(frame.shape(), 256, 2, random).restart(2000, 0.3));
    Catalogue catalogue = new Catalogue();
    catalogue.add(found);

    int squarings = random.nextInt(8);
    int[] moved =
        Arrays.stream(points, 0, 14)
            .map(x -> field.power(field.divide(77, x ^ points[14]) ^ 5, 1 << squarings))
            .toArray();
    ReedSolomonCode other = new ReedSolomonCode(field, 8, moved, random.ints(14, 1, 256).toArray());
    assertThat(
            Catalogue.parse(catalogue.format())
                .find(lose(other, lost))
                .orElseThrow()
                .compile()
                .bits())
        .isEqualTo(found.bits());
  }

  @Test
  void aMalformedLineIsNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Catalogue.parse("# fine\n\n2 oo 000102 : 17 0102"))
        .withMessageContaining("line 3");
  }
}
