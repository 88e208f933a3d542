package io.spoor.internal.planner;

import io.spoor.internal.codec.kernel.BitMatrix;
import io.spoor.internal.planner.Step.Feed;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A plan laid out on the network. Chunk c follows phase c modulo the period, and each phase is a
 * tree that ends at the rebuilder. A leaf sends its projection. A helper with children is a relay:
 * it combines their streams with its own block, and sends eight bits for each output.
 *
 * <p>Like a plan, a route is proven right when it is built. Immutable.
 */
public final class Route {
  /** The longest cycle of phases that a helper accepts. */
  public static final int MAX_PHASES = 64;

  private final List<Integer> helpers;
  private final List<Map<Integer, Step>> phases;
  private final boolean relayed;

  private Route(List<Integer> helpers, List<Map<Integer, Step>> phases) {
    this.helpers = List.copyOf(helpers);
    this.phases = List.copyOf(phases);
    relayed = steps(Step.REBUILDER).stream().anyMatch(step -> step.height() > 1);
  }

  /** Returns the route on which every helper sends straight to the rebuilder. */
  public static Route direct(Plan plan) {
    return of(plan, List.of(Map.of()));
  }

  /**
   * Lays a plan out.
   *
   * @param trees for each phase, the relay to which a helper sends; if absent, the rebuilder
   */
  public static Route of(Plan plan, List<Map<Integer, Integer>> trees) {
    List<Integer> helpers = plan.projections().stream().map(Projection::helper).toList();
    Map<Map<Integer, Integer>, Map<Integer, Step>> laidOut = new HashMap<>();

    if (trees.isEmpty()) {
      throw new IllegalArgumentException("a route needs a phase");
    }
    Function<Map<Integer, Integer>, Map<Integer, Step>> lay = tree -> layOut(plan, helpers, tree);
    return new Route(helpers, trees.stream().map(t -> laidOut.computeIfAbsent(t, lay)).toList());
  }

  /** Returns the route that rebuilds nothing, on which these helpers are all witnesses. */
  public static Route listening(List<Integer> witnesses) {
    Step nothing = new Step(List.of(), new Feed(Step.REBUILDER, 0, 0), List.of(), 1);
    return new Route(List.of(), List.of(Map.of(Step.REBUILDER, nothing))).withWitnesses(witnesses);
  }

  /** Returns this route with more helpers, which read their blocks but send none of the bits. */
  public Route withWitnesses(List<Integer> witnesses) {
    List<Map<Integer, Step>> wider = new ArrayList<>();
    for (Map<Integer, Step> phase : phases) {
      Map<Integer, Step> steps = new HashMap<>(phase);
      Step last = step(phase, Step.REBUILDER);
      List<Feed> inputs = new ArrayList<>(last.inputs());
      for (int witness : witnesses) {
        if (witness < 0 || steps.containsKey(witness)) {
          throw new IllegalArgumentException("block " + witness + " cannot be a witness");
        }
        steps.put(
            witness, new Step(List.of(Feed.OWN), new Feed(Step.REBUILDER, 0, 0), List.of(), 0));
        inputs.add(new Feed(witness, 0, 0));
      }
      steps.put(Step.REBUILDER, new Step(inputs, last.output(), last.matrices(), last.height()));
      wider.add(steps);
    }
    return new Route(Stream.concat(helpers.stream(), witnesses.stream()).toList(), wider);
  }

  private static Map<Integer, Step> layOut(
      Plan plan, List<Integer> helpers, Map<Integer, Integer> parents) {
    Map<Integer, Step> steps = new HashMap<>();
    addStep(plan, helpers, parents, Step.REBUILDER, steps);
    if (steps.size() != helpers.size() + 1) {
      throw new IllegalArgumentException("not every helper reaches the rebuilder in " + parents);
    }
    plan.repair().verify(word -> run(steps, Step.REBUILDER, word));
    return steps;
  }

  private static Step addStep(
      Plan plan,
      List<Integer> helpers,
      Map<Integer, Integer> parents,
      int party,
      Map<Integer, Step> steps) {
    int outputs = plan.repair().outputs();
    List<Feed> inputs = new ArrayList<>();
    List<List<BitMatrix>> rows =
        Stream.<List<BitMatrix>>generate(ArrayList::new).limit(outputs).toList();
    int own = helpers.indexOf(party);
    if (own >= 0) {
      inputs.add(Feed.OWN);
      BitMatrix projection = plan.projections().get(own).matrix();
      for (int o = 0; o < outputs; o++) {
        rows.get(o).add(projection.then(plan.combiners().get(o).get(own)));
      }
    }
    int height = 0;
    for (int i = 0; i < helpers.size(); i++) {
      if (parents.getOrDefault(helpers.get(i), Step.REBUILDER) == party) {
        Step child = addStep(plan, helpers, parents, helpers.get(i), steps);
        inputs.add(new Feed(helpers.get(i), child.output().streams(), child.output().bits()));
        height = Math.max(height, child.height() + 1);
        for (int o = 0; o < outputs; o++) {
          rows.get(o)
              .addAll(
                  child.height() == 0 ? List.of(plan.combiners().get(o).get(i)) : pick(o, outputs));
        }
      }
    }
    int parent = parents.getOrDefault(party, Step.REBUILDER);
    Step step =
        own >= 0 && height == 0
            ? leaf(plan.projections().get(own), parent)
            : new Step(inputs, new Feed(parent, outputs, 8), rows, height);
    steps.put(party, step);
    return step;
  }

  private static Step leaf(Projection projection, int parent) {
    return new Step(
        List.of(Feed.OWN),
        new Feed(parent, 1, projection.bits()),
        List.of(List.of(projection.matrix())),
        0);
  }

  /** Returns the matrices that take one of a relay's streams as it is. */
  private static List<BitMatrix> pick(int chosen, int streams) {
    return IntStream.range(0, streams)
        .mapToObj(i -> i == chosen ? BitMatrix.IDENTITY : BitMatrix.ZERO)
        .toList();
  }

  /** Returns what a party sends for one byte position of a word. */
  private static int[] run(Map<Integer, Step> phase, int party, int[] word) {
    Step step = step(phase, party);
    int[] result = new int[step.output().streams()];
    int column = 0;
    for (Feed feed : step.inputs()) {
      for (int value :
          feed.party() == Step.OWN_BLOCK
              ? new int[] {word[party]}
              : run(phase, feed.party(), word)) {
        for (int o = 0; o < result.length; o++) {
          result[o] ^=
              step.matrices().get(o).get(column).apply(value) & ((1 << step.output().bits()) - 1);
        }
        column++;
      }
    }
    return result;
  }

  private static Step step(Map<Integer, Step> phase, int party) {
    return Objects.requireNonNull(phase.get(party), "no such party on this route");
  }

  /** Returns every helper that reads its block, the witnesses last. */
  public List<Integer> helpers() {
    return helpers;
  }

  /** Returns the step of a helper, or of {@link Step#REBUILDER}, in each phase. */
  public List<Step> steps(int party) {
    return phases.stream().map(phase -> step(phase, party)).toList();
  }

  /** Returns the bits for a byte position that pass between helpers for one chunk. */
  public int relayedBits(long chunk) {
    int bits = 0;
    for (Step step : phases.get((int) (chunk % phases.size())).values()) {
      bits += step.output().party() == Step.REBUILDER ? 0 : step.output().totalBits();
    }
    return bits;
  }

  /** Tells whether any helper sends to another. */
  public boolean isRelayed() {
    return relayed;
  }

  /** Returns the mean bits for a byte position, over the hops whose sender and receiver match. */
  public double bits(BiPredicate<Integer, Integer> hops) {
    long sum = 0;
    for (Map<Integer, Step> phase : phases) {
      for (int helper : helpers) {
        Feed output = step(phase, helper).output();
        sum += hops.test(helper, output.party()) ? output.totalBits() : 0;
      }
    }
    return (double) sum / phases.size();
  }

  /** Returns the mean bits for a byte position, over all hops. */
  public double bits() {
    return bits((from, to) -> true);
  }

  /** Returns the most bits for a byte position that any one party sends, or receives. */
  public double busiestLinkBits() {
    return Stream.concat(helpers.stream(), Stream.of(Step.REBUILDER))
        .mapToDouble(
            party ->
                Math.max(
                    bits((from, to) -> from.equals(party)), bits((from, to) -> to.equals(party))))
        .max()
        .orElseThrow();
  }
}
