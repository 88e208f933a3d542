package io.spoor.internal.planner;

import io.spoor.internal.codec.Field;
import io.spoor.internal.codec.ReedSolomonCode;
import io.spoor.internal.codec.kernel.BitMatrix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Repair of two or three lost blocks by as many separate rebuilders, after Zhang and Zhang.
 *
 * <p>Let F hold the points, B be a subfield of degree t below it, and K the kernel of the trace
 * from F to B. Each rebuilder first draws one element of B per symbol from each helper, as if its
 * block were the only one lost. That leaves it one or two elements short, which the others supply
 * in one round or in three. Each rebuilder takes in less than a single one would; the total can be
 * more.
 */
public final class CooperativeRepair {
  private static final Field FIELD = Field.GF256;

  private final RepairCase repair;
  private final int order;
  private final int base;

  /** For each rebuilder, the factor on its checks that makes the exchange solvable. */
  private final int[] gammas;

  private final List<Exchange> exchanges = new ArrayList<>();

  /** For each rebuilder, the forms of every stream that it has by the end of the last round. */
  private final List<List<List<BitSet>>> streams = new ArrayList<>();

  /**
   * One message between rebuilders, which are named by their lost positions.
   *
   * @param matrices for each stream that the sender has by then, in order of arrival
   */
  record Exchange(int round, int from, int to, int bits, List<BitMatrix> matrices) {}

  private record Need(int from, int to, List<BitSet> forms) {}

  /**
   * Plans the repair over a subfield, or throws {@link IllegalArgumentException} naming the
   * condition that fails.
   */
  public CooperativeRepair(RepairCase all, int subfieldOrder) {
    order = Bytes.pointField(all.reedSolomon());
    base = subfieldOrder;
    int losses = all.lost().size();
    int degree = Bytes.basisOver(order, base).length;
    require(losses >= 2 && losses <= 3 && all.weights().isEmpty(), "two or three lost blocks");
    require(degree >= 2, "a subfield smaller than GF(" + order + "), which holds the points");
    require(
        all.redundancy() >= order / base,
        "n - k >= |B|^(t-1) = %d over GF(%d), and the blocks at hand give %d"
            .formatted(order / base, base, all.redundancy()));
    repair =
        all.withHelpers(
            all.helpers().subList(0, all.needed() + Math.max(0, order / base - losses)));
    boolean oneRound = losses == 2 || Bytes.contains(base, FIELD.divide(gap(0, 1), gap(0, 2)));
    require(
        oneRound || degree > 3,
        "t > 3 for three points off a line over GF(%d), and t is %d".formatted(base, degree));
    gammas = oneRound ? oneRoundFactors(degree) : threeRoundFactors();

    for (int i = 0; i < losses; i++) {
      streams.add(
          new ArrayList<>(
              downloads(position(i)).stream().map(p -> Knowledge.forms(repair, p)).toList()));
    }
    if (oneRound) {
      deliver(1, complete(IntStream.range(0, losses).toArray()));
    } else {
      deliver(1, List.of(asHelper(1, 0), asHelper(2, 0)));
      deliver(2, List.of(asHelper(0, 1), asHelper(0, 2)));
      deliver(3, complete(1, 2));
    }
    // This throws unless each rebuilder's streams determine its block.
    repair.lost().forEach(this::finish);
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new IllegalArgumentException("cooperative repair needs " + what);
    }
  }

  /** Returns the sizes of the subfields that a code could be repaired over, the smallest first. */
  public static List<Integer> subfields(ReedSolomonCode code) {
    return Stream.of(2, 4, 16).filter(size -> size < Bytes.pointField(code)).toList();
  }

  private int position(int rebuilder) {
    return repair.lost().get(rebuilder);
  }

  private int gap(int a, int b) {
    return repair.reedSolomon().point(position(a)) ^ repair.reedSolomon().point(position(b));
  }

  private boolean inKernel(int value) {
    return FIELD.trace(value, order, base) == 0;
  }

  private int first(IntPredicate condition) {
    return Arrays.stream(Bytes.elements(order)).skip(1).filter(condition).findFirst().orElseThrow();
  }

  private int[] oneRoundFactors(int degree) {
    int second = first(this::inKernel);
    int third = degree == 2 ? second : first(g -> inKernel(g) && inKernel(FIELD.divide(g, second)));
    return new int[] {1, second, third};
  }

  /**
   * In round one, the second and third rebuilders each send the first what a helper would. So far
   * they know only sums that involve all three lost blocks. These factors make the traces of the
   * other two blocks vanish in the sums that they need, so each can send a value of its block
   * alone.
   */
  private int[] threeRoundFactors() {
    IntPredicate unmixed =
        u -> inKernel(FIELD.multiply(u, gap(0, 1))) && inKernel(FIELD.multiply(u, gap(0, 2)));
    int third = first(g -> unmixed.test(FIELD.divide(1, FIELD.multiply(g, gap(0, 2)))));
    int second =
        first(
            g ->
                unmixed.test(FIELD.divide(1, FIELD.multiply(g, gap(0, 1))))
                    && inKernel(FIELD.divide(third, g)));
    return new int[] {1, second, third};
  }

  /** Returns what the block at a position owes a rebuilder: trace(gamma w c / (x - lost point)). */
  private Projection share(int position, int rebuilder) {
    int gap =
        repair.reedSolomon().point(position) ^ repair.reedSolomon().point(position(rebuilder));
    int[] factor = {
      FIELD.divide(FIELD.multiply(gammas[rebuilder], repair.checkMultiplier(position)), gap)
    };
    return Projection.ofTraces(
        FIELD,
        position,
        Bytes.products(
            Bytes.products(factor, Bytes.basisOver(base, 2)), Bytes.basisOver(256, order)));
  }

  private Need asHelper(int from, int to) {
    return new Need(from, to, Knowledge.forms(repair, share(position(from), to)));
  }

  /** Splits what each of a group still lacks into one part from each of the others. */
  private List<Need> complete(int... group) {
    List<Need> needs = new ArrayList<>();
    for (int to : group) {
      int[] senders = Arrays.stream(group).filter(i -> i != to).toArray();
      Knowledge joint = knowledge(to);
      Arrays.stream(senders).forEach(from -> streams.get(from).forEach(joint::receive));
      List<BitMatrix> recipe = joint.express(Knowledge.wanted(repair, to));
      int start = streams.get(to).size();
      for (int from : senders) {
        List<BitSet> part =
            Knowledge.apply(
                recipe.subList(start, start + streams.get(from).size()), streams.get(from));
        needs.add(new Need(from, to, new Knowledge().receive(part)));
        start += streams.get(from).size();
      }
    }
    return needs;
  }

  private Knowledge knowledge(int rebuilder) {
    Knowledge knowledge = new Knowledge();
    streams.get(rebuilder).forEach(knowledge::receive);
    return knowledge;
  }

  /** The messages of one round cross, so all are worked out before any arrives. */
  private void deliver(int round, List<Need> needs) {
    for (Need need : needs) {
      exchanges.add(
          new Exchange(
              round,
              position(need.from),
              position(need.to),
              need.forms.size(),
              knowledge(need.from).express(need.forms)));
    }
    needs.forEach(need -> streams.get(need.to).add(need.forms));
  }

  /** Returns the matrices that take all of a rebuilder's streams to its block. */
  List<BitMatrix> finish(int lost) {
    int rebuilder = repair.lost().indexOf(lost);
    return knowledge(rebuilder).express(Knowledge.wanted(repair, rebuilder));
  }

  /** Returns what each helper sends to the rebuilder of one lost position. */
  List<Projection> downloads(int lost) {
    return repair.helpers().stream()
        .map(helper -> share(helper, repair.lost().indexOf(lost)))
        .toList();
  }

  /**
   * Returns what each helper sends if one rebuilder plays all parts: the span of its downloads. The
   * messages between the parts then cost nothing.
   */
  public List<Projection> joinedDownloads() {
    List<Projection> joined = new ArrayList<>();
    for (int helper : repair.helpers()) {
      int[] basis =
          Bytes.basis(
              IntStream.range(0, repair.lost().size())
                  .mapToObj(rebuilder -> share(helper, rebuilder))
                  .flatMapToInt(
                      own ->
                          IntStream.range(0, own.bits())
                              .map(bit -> (int) (own.matrix().rows() >>> (8 * bit)) & 0xFF))
                  .toArray());
      long rows =
          IntStream.range(0, basis.length).mapToLong(bit -> (long) basis[bit] << (8 * bit)).sum();
      joined.add(
          basis.length == 8
              ? Projection.whole(helper)
              : new Projection(helper, basis.length, new BitMatrix(rows)));
    }
    return joined;
  }

  /** Returns the messages between the rebuilders, round by round. */
  List<Exchange> exchanges() {
    return List.copyOf(exchanges);
  }

  /** Returns the most bits for a byte position that one rebuilder takes in. */
  public int intakeBits() {
    return intakes().max().orElseThrow();
  }

  /** Returns the bits for a byte position that all parties send. */
  public int totalBits() {
    return intakes().sum();
  }

  private IntStream intakes() {
    return streams.stream().mapToInt(held -> held.stream().mapToInt(List::size).sum());
  }
}
